import { fastify } from 'fastify';

// The limit for this wire format: a server that parses the JSON and does nothing with it.
await fastify({ bodyLimit: 2 ** 24 })
  .get('/', () => 'ready')
  .post('/v1/telemetry', (request, reply) =>
    reply.code(202).send({ accepted: (request.body as { samples: unknown[] }).samples.length }),
  )
  .listen({ host: '127.0.0.1', port: Number(process.argv[2]) });
