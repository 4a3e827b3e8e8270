import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql, saveFile } from '../data/api';
import { ImportPacksDocument, type ImportPacksMutation } from '../data/generated/operations';
import { upload } from '../data/upload';
import { inPlainWords } from '../format';
import { Action, Form } from '../parts/form';
import { Card } from '../parts/marks';

const TEMPLATE =
  'Pack id,Name,Vehicle,Fleet,Type,Chemistry,Capacity Ah,Capacity kWh,Cells in series,Nominal V,In service\n';
const MOST_SHOWN = 50;

type Checked = ImportPacksMutation['importPacks'] & { uploadId: string };

function Outcome({ checked, onSave }: { checked: Checked; onSave: () => Promise<void> }): JSX.Element {
  const { saved, addedCount, knownCount, respecifiedCount, ignoredColumns, badRows } = checked;
  const counts = `${addedCount} new, ${knownCount} already here${knownCount > 0 ? `, ${respecifiedCount} of them with another spec` : ''}`;
  return (
    <div role="status">
      {badRows.length > 0 ? (
        <p class="error">✕ Nothing was saved. Mend these rows ({badRows.length}), and check the file again.</p>
      ) : (
        <p class="good">✓ {saved ? `Saved: ${counts}.` : `Ready: ${counts}.`}</p>
      )}
      {badRows.slice(0, MOST_SHOWN).map(({ line, reason }) => (
        <p key={line}>
          Row {line}: {inPlainWords(reason)}
        </p>
      ))}
      {ignoredColumns.length > 0 && <p class="stale">▲ Columns that are not used: {ignoredColumns.join(', ')}</p>}
      {!saved && badRows.length === 0 && <Action onClick={onSave}>Save these packs</Action>}
    </div>
  );
}

export function PackList({ onSaved }: { onSaved: () => void }): JSX.Element {
  const [checked, setChecked] = useState<Checked>();
  const run = async (uploadId: string, dryRun: boolean): Promise<void> =>
    setChecked({ uploadId, ...(await graphql(ImportPacksDocument, { uploadId, dryRun })).importPacks });
  const check = async (_values: unknown, form: HTMLFormElement): Promise<void> => {
    const file = form.querySelector('input')?.files?.item(0);
    setChecked(undefined);
    // A browser refuses to read a chosen file again once it has been mended.
    if (file) await run(await upload(file).finally(() => form.reset()), true);
  };
  return (
    <Card title="Add packs from a spreadsheet">
      <Form action="Check file" onSubmit={check}>
        <label>
          XLSX or CSV, a row for each pack
          <input type="file" required />
        </label>
      </Form>
      {checked && <Outcome checked={checked} onSave={() => run(checked.uploadId, false).then(onSaved)} />}
      <p class="row centred">
        <button onClick={() => saveFile('packs.csv', new Blob([TEMPLATE], { type: 'text/csv' }))}>
          Download a template
        </button>
        <span class="quiet">
          Give each pack a type, or its chemistry, capacity and cells. Vehicles and fleets are made as needed.
        </span>
      </p>
    </Card>
  );
}
