import { PrismaPg } from '@prisma/adapter-pg';
import type { Database } from './database.js';
import { RefusedError } from './errors.js';
import { PrismaClient, type Prisma } from './generated/client.js';

export type Models = Prisma.TransactionClient;

/** Prisma, on the pool that row-level security binds. */
export class Orm {
  private readonly client: PrismaClient;

  constructor(database: Database) {
    this.client = new PrismaClient({ adapter: new PrismaPg(database.tenantPool) });
  }

  async inTenant<Result>(tenantId: string, work: (models: Models) => Promise<Result>): Promise<Result> {
    try {
      return await this.client.$transaction(
        async (models) => {
          await models.$executeRaw`SELECT set_config('packwatch.tenant', ${tenantId}, true)`;
          return work(models);
        },
        { maxWait: 10_000, timeout: 30_000 },
      );
    } catch (error) {
      throw String(error).includes('0x00') ? new RefusedError('Text must not contain the NUL character.') : error;
    }
  }
}
