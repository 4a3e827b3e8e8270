import { InputError } from '#estimator/input/input-error.js';
import type { ReadOptions } from './options.js';

export interface Answer {
  label: string;
  options: ReadOptions;
}

/** Something that the data cannot settle. */
export interface Question {
  text: string;
  answers: Answer[];
  /** The option to type in, of which the one answer is only an example. */
  typed?: 'year' | 'start';
}

export class OpenQuestions extends InputError {
  constructor(readonly questions: Question[]) {
    super(
      questions.length === 1
        ? questions[0].text
        : `${questions.length} things are open:\n${questions.map(({ text }, at) => `${at + 1}. ${text}`).join('\n')}`,
    );
  }
}

export const question = (text: string, answers: Answer[], typed?: Question['typed']): OpenQuestions =>
  new OpenQuestions([{ text: text.replace(/\p{Cc}/gu, ' '), answers, typed }]);

export const choices = <Name extends keyof ReadOptions>(name: Name, values: ReadOptions[Name][]): Answer[] =>
  values.map((value) => ({ label: typeof value === 'object' ? name : String(value), options: { [name]: value } }));

export const withAnswer = (options: ReadOptions, answer: ReadOptions): ReadOptions => ({
  ...options,
  ...answer,
  columns: { ...options.columns, ...answer.columns },
});

const MOST_QUESTIONS = 12;

/** Goes on past each question with its first answer, only to find the others. */
export async function askingAllAtOnce<Result>(
  stated: ReadOptions,
  attempt: (options: ReadOptions) => Promise<Result>,
): Promise<Result> {
  const open: Question[] = [];
  for (let options = stated; open.length < MOST_QUESTIONS;) {
    try {
      const result = await attempt(options);
      if (open.length === 0) return result;
      break;
    } catch (error) {
      if (!(error instanceof InputError) || (open.length === 0 && !(error instanceof OpenQuestions))) throw error;
      if (!(error instanceof OpenQuestions) || open.some(({ text }) => text === error.questions[0].text)) break;
      open.push(...error.questions);
      options = withAnswer(options, error.questions[0].answers[0].options);
    }
  }
  throw new OpenQuestions(open);
}
