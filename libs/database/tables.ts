/** The tables that hold a pack's telemetry and what is derived from it. They have no foreign keys, for speed. */
export const PACK_DATA_TABLES = [
  'inbox',
  'raw_chunks',
  'estimate_chunks',
  'damaged_chunks',
  'checkpoints',
  'pack_states',
  'rollups',
  'sessions',
];

/** Parents before the tables that refer to them. */
export const BACKUP_TABLES = [
  'tenants',
  'api_keys',
  'fleets',
  'vehicles',
  'pack_types',
  'type_models',
  'packs',
  'chunk_months',
  ...PACK_DATA_TABLES,
  'alerts',
  'alert_events',
  'channels',
  'deliveries',
  'escalations',
  'incidents',
  'trips',
  'uploads',
  'upload_pieces',
  'sources',
  'source_gatherings',
  'source_traces',
  'people',
  'sign_ins',
  'audit_entries',
];
