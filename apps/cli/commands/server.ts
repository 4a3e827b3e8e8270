import { Option, type Command } from 'commander';
import { ROLES, type Role } from '#auth/roles.js';
import { numberFlag } from '#config/flags.js';
import { withDatabaseFlags, withListenFlags } from '#http/command-line.js';
import type { ServeFlags } from '../serve.js';
import type { Flags, QuotaFlags } from '../administration.js';
import type { NewUserFlags, UserFlags } from '../people.js';

// Commands load what they need when they run, so that the others start quickly.
const administration = (): Promise<typeof import('../administration.js')> => import('../administration.js');
const people = (): Promise<typeof import('../people.js')> => import('../people.js');

const databaseCommand = (parent: Command, usage: string, description: string): Command =>
  withDatabaseFlags(parent.command(usage).description(description));

function addTenantCommands(program: Command): void {
  const tenant = program.command('tenant').description('create, list, limit and delete tenants');
  const quota = (text: string): number | 'none' => (text === 'none' ? text : numberFlag(1, 1e9)(text));
  databaseCommand(tenant, 'create <name>', 'create a tenant and print its four keys')
    .option('--json', 'print JSON')
    .action(async (name: string, flags: Flags) => (await administration()).addTenant(name, flags));
  databaseCommand(tenant, 'list', 'list the tenants')
    .option('--json', 'print JSON')
    .action(async (flags: Flags) => (await administration()).listTenants(flags));
  databaseCommand(tenant, 'limit <name>', "set a tenant's quotas")
    .option('--samples-per-second <n|none>', 'per ingest process', quota)
    .option('--max-packs <n|none>', 'packs it may have', quota)
    .action(async (name: string, flags: QuotaFlags) => (await administration()).limitTenant(name, flags));
  databaseCommand(tenant, 'delete <name>', 'delete a tenant and all its data')
    .requiredOption('--yes', 'confirm: this cannot be undone')
    .action(async (name: string, flags: Flags) => (await administration()).removeTenant(name, flags));
}

function addKeyCommands(program: Command): void {
  const key = program.command('key').description('create, list and revoke keys');
  databaseCommand(key, 'create <tenant>', 'create a key and print it, once')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .option('--name <name>', 'shown as the actor in alert histories')
    .option('--pack <id>', 'bind an ingest key to one pack')
    .option('--json', 'print JSON')
    .action(async (tenant: string, flags: Flags & { role: Role; name?: string; pack?: string }) =>
      (await administration()).addKey(tenant, { ...flags, packId: flags.pack }),
    );
  databaseCommand(key, 'list <tenant>', "list a tenant's keys")
    .option('--json', 'print JSON')
    .action(async (tenant: string, flags: Flags) => (await administration()).listKeys(tenant, flags));
  databaseCommand(key, 'revoke <tenant> <id>', 'revoke a key').action(
    async (tenant: string, id: string, flags: Flags) => (await administration()).revokeKey(tenant, id, flags),
  );
}

function addUserCommands(program: Command): void {
  const user = program.command('user').description('add, list and remove people');
  const command = (usage: string, description: string): Command =>
    databaseCommand(user, usage, description).requiredOption('--tenant <name>', 'the tenant');
  const roles = ROLES.filter((role) => role !== 'ingest');
  command(
    'create <email>',
    'add a person, or give one a new role and password; without a password, print a one-time link',
  )
    .addOption(new Option('--role <role>', 'what they may do').choices(roles).makeOptionMandatory())
    .option('--password-stdin', 'read their password from standard input')
    .action(async (email: string, flags: NewUserFlags) => (await people()).createUser(email, flags));
  command('list', "list a tenant's people")
    .option('--json', 'print JSON')
    .action(async (flags: UserFlags) => (await people()).listUsers(flags));
  command('remove <email>', 'remove a person from a tenant').action(async (email: string, flags: UserFlags) =>
    (await people()).removeUser(email, flags),
  );
}

export function addServerCommands(program: Command): void {
  const role = new Option('--role <role>', 'which of them').choices(['all', 'ingest', 'worker', 'api']).default('all');
  withListenFlags(databaseCommand(program, 'serve', 'run the services').addOption(role))
    .option('--demo', 'add a tenant of simulated vehicles')
    .action(async (flags: ServeFlags, command: Command) => {
      if (flags.demo && flags.role !== 'all') command.error('--demo needs --role all.');
      await (await import('../serve.js')).serve(flags);
    });
  addTenantCommands(program);
  addKeyCommands(program);
  addUserCommands(program);
  databaseCommand(program, 'migrate', 'bring the database schema up to date').action(async (flags: Flags) =>
    (await administration()).runMigrations(flags),
  );
  databaseCommand(program, 'compact', 'compact all stored telemetry now').action(async (flags: Flags) =>
    (await administration()).compactAll(flags),
  );
  databaseCommand(program, 'backup <file>', 'write a consistent copy of all data').action(
    async (file: string, flags: Flags) => (await administration()).backUp(file, flags),
  );
  databaseCommand(program, 'restore <file>', 'load a backup into an empty database').action(
    async (file: string, flags: Flags) => (await administration()).restore(file, flags),
  );
}
