import type { Actor } from '#database/database.js';
import type { ApiKey } from '#database/generated/client.js';
import type { Orm } from '#database/orm.js';
import { NotFoundError } from '#database/errors.js';
import { mintKey, type KeyRequest } from './keys.js';

export class KeyStore {
  constructor(
    private readonly orm: Orm,
    private readonly actor: Actor,
  ) {}

  async create(tenantId: string, request: KeyRequest): Promise<{ key: ApiKey; secret: string }> {
    const { secret, row } = mintKey(request);
    return {
      secret,
      key: await this.orm.inTenant(tenantId, ({ apiKey }) => apiKey.create({ data: { tenantId, ...row } }), this.actor),
    };
  }

  list(tenantId: string, take?: number): Promise<ApiKey[]> {
    return this.orm.inTenant(tenantId, ({ apiKey }) =>
      apiKey.findMany({ where: { tenantId }, orderBy: [{ createdAt: 'desc' }, { id: 'asc' }], take }),
    );
  }

  revoke(tenantId: string, id: string): Promise<ApiKey> {
    return this.orm.inTenant(
      tenantId,
      async ({ apiKey }) => {
        await apiKey.updateMany({ where: { tenantId, id, revokedAt: null }, data: { revokedAt: new Date() } });
        const key = await apiKey.findFirst({ where: { tenantId, id } });
        if (!key) throw new NotFoundError('key', id);
        return key;
      },
      this.actor,
    );
  }
}
