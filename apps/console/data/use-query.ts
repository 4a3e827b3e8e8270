import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { graphql, type Operation } from './api';

export interface Result<Data> {
  /** The last answer. It stays while a newer one loads or fails. */
  data?: Data;
  error?: string;
  loadedAtMs?: number;
  /** `data` answers the variables as they were, and not yet as they are. */
  isBehind?: boolean;
  reload: () => void;
}

/** Asks again when the variables change, and every `refreshMs` while the tab is visible. */
export function useQuery<Data, Variables>(
  query: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  refreshMs?: number,
): Result<Data> {
  const [state, setState] = useState<Omit<Result<Data>, 'reload'>>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((before) => before + 1), []);
  const question = query.toString() + JSON.stringify(variables);
  const answered = useRef(question);
  useEffect(() => {
    let isWanted = true;
    let timer: number | undefined;
    const again = (): void => void (timer = window.setTimeout(() => (document.hidden ? again() : reload()), refreshMs));
    void graphql(query, variables)
      .then(
        (data) => isWanted && ((answered.current = question), setState({ data, loadedAtMs: Date.now() })),
        // An answer to another question must not pass for an old answer to this one.
        (error: Error) =>
          isWanted && setState((before) => ({ ...(answered.current === question && before), error: error.message })),
      )
      .then(() => isWanted && refreshMs && again());
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [question, round]);
  return { ...state, isBehind: answered.current !== question, reload };
}
