import { createInterface } from 'node:readline/promises';
import { InputError } from '#estimator/input/input-error.js';
import type { ReadOptions } from '#logs/options.js';
import type { OpenQuestions, Question } from '#logs/questions.js';

const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

function flagsOf({ columns = {}, ...others }: ReadOptions): string[] {
  return [
    ...Object.entries(columns).flatMap(([name, statement]) => ['--map', `${name}=${statement}`]),
    ...Object.entries(others).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
      String(value),
    ]),
  ];
}

/** This command again, with more flags and without the key. */
export function commandLineWith(flags: string[]): string {
  const words = [...process.argv.slice(2), ...flags].map((word, at, all) =>
    all[at - 1] === '--key' ? '"$KEY"' : word.startsWith('--key=') ? '--key="$KEY"' : shellWord(word),
  );
  return `  packwatch ${words.join(' ').replace(/\p{Cc}/gu, ' ')}`;
}

export const withCommandLine = ({ message, questions }: OpenQuestions): InputError =>
  new InputError(
    `${message}\nThis takes the first choice for each. Change what is not so:\n${commandLineWith(questions.flatMap(({ answers }) => flagsOf(answers[0].options)))}`,
  );

export async function askOnTerminal({ text, answers, typed }: Question): Promise<ReadOptions> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<null>((resolve) => terminal.once('close', () => resolve(null)));
  try {
    console.error(text);
    if (!typed) answers.forEach(({ label }, at) => console.error(`  ${at + 1}) ${label.replace(/\p{Cc}/gu, ' ')}`));
    for (;;) {
      const prompt = typed ? `The ${typed}, as in ${answers[0].label}: ` : `1 to ${answers.length}: `;
      const reply = (await Promise.race([terminal.question(prompt).catch(() => null), closed]))?.trim();
      if (reply === undefined) throw new InputError('The question was left open.');
      const options = typed
        ? reply && { [typed]: typed === 'year' ? Number(reply) : reply }
        : answers.find((_answer, at) => reply === String(at + 1))?.options;
      if (!options) continue;
      console.error(
        `Next time, add: ${flagsOf(options)
          .map(shellWord)
          .join(' ')
          .replace(/\p{Cc}/gu, ' ')}`,
      );
      return options;
    }
  } finally {
    terminal.close();
  }
}
