import { Counter } from 'prom-client';

export const acceptedSamples = new Counter({
  name: 'packwatch_samples_accepted_total',
  help: 'Samples stored and acknowledged',
});
export const rejectedSamples = new Counter({
  name: 'packwatch_samples_rejected_total',
  help: 'Samples refused, by the field at fault',
  labelNames: ['field'],
});
