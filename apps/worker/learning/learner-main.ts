import { InputError } from '#estimator/input/input-error.js';
import { learnType, type Lesson } from '#estimator/fitting/types/learn.js';
import { survey, type Teacher } from '#estimator/fitting/types/survey.js';
import type { Sample } from '#estimator/input/sample.js';
import { DamagedChunkError, decodeChunk } from '#telemetry/chunk/codec.js';
import { rowAt } from '#telemetry/frame.js';
import { sampleAt } from '#telemetry/samples.js';
import type { Answer, Question } from './messages.js';

const teachers: Teacher[] = [];
const answer = (message: Answer): void => void process.send?.(message);

function* samplesOf(chunks: Buffer[], fromMs: number): Generator<Sample> {
  for (const chunk of chunks) {
    try {
      const frame = decodeChunk(chunk);
      for (let row = rowAt(frame, fromMs); row < frame.timesMs.length; row++) yield sampleAt(frame, row);
    } catch (error) {
      // It is a gap here. The pack's own analysis reports it.
      if (!(error instanceof DamagedChunkError)) throw error;
    }
  }
}

function lessonOf(question: Question): Lesson | null {
  if (question.ask === 'learn') return learnType(teachers, question.spec, (progress) => answer({ progress }));
  const { pack, chunks, spec } = question;
  teachers.push(survey({ ...pack, samples: samplesOf(chunks, pack.fromMs) }, spec));
  return null;
}

// Ctrl-C reaches the whole process group, and the worker ends this process itself.
process.on('SIGINT', () => undefined);
process.on('message', (question: Question) => {
  try {
    answer({ lesson: lessonOf(question) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    answer({ refusal: error.message });
  }
});
