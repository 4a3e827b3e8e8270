import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { AddToUploadDocument, StartUploadDocument, type Role } from '../data/generated/operations';
import { Card } from '../parts/marks';
import { ImportReview } from './import-review';

const PIECE_BYTES = 512 * 1024;

const base64Of = (piece: Blob): Promise<string> =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).replace(/^[^,]*,/, ''));
    reader.onerror = () => reject(new Error('The file cannot be read. A folder needs packwatch import.'));
    reader.readAsDataURL(piece);
  });

async function send(file: File, onProgress: (share: number) => void): Promise<string> {
  const sizeBytes = Math.min(file.size, 2 ** 31 - 1);
  const { id } = (await graphql(StartUploadDocument, { name: file.name, sizeBytes })).startUpload;
  for (let offsetBytes = 0; offsetBytes < file.size; offsetBytes += PIECE_BYTES) {
    onProgress(offsetBytes / file.size);
    const base64 = await base64Of(file.slice(offsetBytes, offsetBytes + PIECE_BYTES));
    await graphql(AddToUploadDocument, { id, offsetBytes, base64 });
  }
  return id;
}

export function Import({ role }: { role: Role }): JSX.Element {
  const [state, setState] = useState<{ name?: string; share?: number; id?: string; error?: string }>({});
  const take = (files: FileList | null | undefined): void => {
    if (!files?.length || state.share !== undefined) return;
    if (files.length > 1) return setState({ error: 'Drop one file at a time. packwatch import takes a whole folder.' });
    const { name } = files[0];
    setState({ name, share: 0 });
    send(files[0], (share) => setState({ name, share })).then(
      (id) => setState({ name, id }),
      (error: Error) => setState({ error: error.message }),
    );
  };
  if (role === 'OPERATOR') return <p class="notice">This page needs a key with the role manager or admin.</p>;
  return (
    <>
      <h1>Import a log</h1>
      <div
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          take(event.dataTransfer?.files);
        }}
      >
        <Card title="File">
          <label class="drop">
            Drop a log here, or choose one: CSV, XLSX, JSON Lines or Parquet, gzipped or not, up to 256 MiB
            <input
              type="file"
              disabled={state.share !== undefined}
              onChange={(event) => take(event.currentTarget.files)}
            />
          </label>
          {state.share !== undefined && <progress aria-label="Sending" value={state.share} />}
          {state.error && (
            <p class="error" role="alert">
              ✕ {state.error}
            </p>
          )}
        </Card>
      </div>
      {state.id && <ImportReview key={state.id} id={state.id} name={state.name ?? ''} />}
    </>
  );
}
