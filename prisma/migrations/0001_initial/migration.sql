-- Every key leads with the tenant. Sample times are Unix milliseconds.

CREATE TABLE tenants (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  name text NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  limits jsonb NOT NULL DEFAULT '{}',
  raw_retention_days integer,
  history_retention_days integer,
  raw_kept_from_ms bigint NOT NULL DEFAULT 0,
  samples_per_second integer,
  max_packs integer
);

CREATE TABLE api_keys (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text NOT NULL,
  name text NOT NULL,
  role text NOT NULL,
  pack_id text,
  hash text NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  revoked_at timestamptz,
  PRIMARY KEY (tenant_id, id)
);

CREATE TABLE fleets (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text COLLATE "C" NOT NULL,
  name text,
  archived boolean NOT NULL DEFAULT false,
  PRIMARY KEY (tenant_id, id)
);

CREATE TABLE vehicles (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text COLLATE "C" NOT NULL,
  name text,
  fleet_id text COLLATE "C",
  archived boolean NOT NULL DEFAULT false,
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, fleet_id) REFERENCES fleets ON DELETE SET NULL (fleet_id)
);
CREATE INDEX ON vehicles (tenant_id, fleet_id);

CREATE TABLE pack_types (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text COLLATE "C" NOT NULL,
  name text,
  spec jsonb NOT NULL,
  archived boolean NOT NULL DEFAULT false,
  PRIMARY KEY (tenant_id, id)
);

CREATE TABLE packs (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text COLLATE "C" NOT NULL,
  name text,
  vehicle_id text COLLATE "C",
  pack_type_id text COLLATE "C",
  archived boolean NOT NULL DEFAULT false,
  -- What was set on the pack itself, and that over its type's spec and the tenant's limits.
  own_spec jsonb NOT NULL DEFAULT '{}',
  spec jsonb,
  spec_revision integer NOT NULL DEFAULT 0,
  analysed_revision integer NOT NULL DEFAULT 0,
  stored_until_ms bigint,
  analysed_until_ms bigint,
  -- While a replay runs: how far the analysis had come before.
  replay_until_ms bigint,
  is_behind boolean NOT NULL DEFAULT false,
  sample_count bigint NOT NULL DEFAULT 0,
  cell_count integer NOT NULL DEFAULT 0,
  probe_count integer NOT NULL DEFAULT 0,
  last_contact_at timestamptz,
  silent_at timestamptz,
  is_silent boolean NOT NULL DEFAULT false,
  soc double precision,
  soh double precision,
  range_km double precision,
  -- The state's large part, about single cells, is kept apart so that lists need not read it.
  state json,
  cell_state json,
  outlook json,
  open_alerts integer NOT NULL DEFAULT 0,
  -- Of the worst open alert: 0 critical, 1 warning, 2 info, 3 none.
  urgency integer NOT NULL DEFAULT 3,
  failure text,
  failure_count integer NOT NULL DEFAULT 0,
  retry_at timestamptz,
  damaged_chunks integer NOT NULL DEFAULT 0,
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, vehicle_id) REFERENCES vehicles ON DELETE SET NULL (vehicle_id),
  FOREIGN KEY (tenant_id, pack_type_id) REFERENCES pack_types
);
ALTER TABLE packs ALTER state SET STORAGE EXTERNAL, ALTER cell_state SET STORAGE EXTERNAL, ALTER outlook SET STORAGE EXTERNAL;
CREATE INDEX ON packs (tenant_id, vehicle_id) WHERE vehicle_id IS NOT NULL;
CREATE INDEX ON packs (tenant_id, pack_type_id) WHERE pack_type_id IS NOT NULL;
CREATE INDEX ON packs (tenant_id, coalesce(soc, 1e15), id);
CREATE INDEX ON packs (tenant_id, coalesce(soh, 1e15), id);
CREATE INDEX ON packs (tenant_id, (urgency * 10 + coalesce(soc, 2)), id);
CREATE INDEX ON packs (silent_at) WHERE NOT is_silent AND NOT archived;
CREATE INDEX ON packs (tenant_id) WHERE spec IS NOT NULL AND (is_behind OR spec_revision <> analysed_revision);

-- Acknowledged telemetry that no worker has taken yet.
CREATE TABLE inbox (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  seq bigserial NOT NULL,
  received_at timestamptz NOT NULL DEFAULT now(),
  -- Roughly what analysing it costs, so that a job can take a bounded share.
  weight integer NOT NULL,
  is_backlog boolean NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id, seq)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, toast_tuple_target = 8160);
ALTER TABLE inbox ALTER data SET STORAGE EXTERNAL;

-- A pack's chunks never overlap in time. Small recent ones are hot; compacted ones are sealed into one
-- partition per tenant and month, which retention drops whole.
CREATE TABLE raw_chunks (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  first_ms bigint NOT NULL,
  last_ms bigint NOT NULL,
  row_count integer NOT NULL,
  sealed boolean NOT NULL,
  stored_at timestamptz NOT NULL DEFAULT now(),
  data bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id, first_ms, sealed)
) PARTITION BY LIST (sealed);
ALTER TABLE raw_chunks ALTER data SET STORAGE EXTERNAL;
CREATE TABLE raw_chunks_hot PARTITION OF raw_chunks FOR VALUES IN (false);
CREATE TABLE raw_chunks_sealed PARTITION OF raw_chunks FOR VALUES IN (true) PARTITION BY RANGE (tenant_id, first_ms);

CREATE TABLE estimate_chunks (LIKE raw_chunks INCLUDING ALL) PARTITION BY LIST (sealed);
CREATE TABLE estimate_chunks_hot PARTITION OF estimate_chunks FOR VALUES IN (false);
CREATE TABLE estimate_chunks_sealed PARTITION OF estimate_chunks FOR VALUES IN (true) PARTITION BY RANGE (tenant_id, first_ms);

CREATE TABLE chunk_months (
  tenant_id uuid NOT NULL,
  from_ms bigint NOT NULL,
  to_ms bigint NOT NULL,
  PRIMARY KEY (tenant_id, from_ms)
);

-- Chunks that failed their checksum, kept for whoever can mend them.
CREATE TABLE damaged_chunks (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  id uuid NOT NULL DEFAULT gen_random_uuid(),
  found_at timestamptz NOT NULL DEFAULT now(),
  source text NOT NULL,
  reason text NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id, id)
);

CREATE TABLE checkpoints (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  -- 0 is the latest; the others are places to rewind to.
  ordinal integer NOT NULL,
  time_ms bigint NOT NULL,
  ends_month boolean NOT NULL,
  -- Lifetime totals, readable by any estimator version.
  usage json NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id, ordinal)
);
ALTER TABLE checkpoints ALTER data SET STORAGE EXTERNAL;

CREATE TABLE rollups (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  hour_ms bigint NOT NULL,
  first_ms bigint NOT NULL,
  last_ms bigint NOT NULL,
  sample_count integer NOT NULL,
  summary bytea NOT NULL,
  channels bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id, hour_ms)
);
ALTER TABLE rollups ALTER summary SET STORAGE PLAIN, ALTER channels SET STORAGE EXTERNAL;

CREATE TABLE sessions (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  start_ms bigint NOT NULL,
  end_ms bigint NOT NULL,
  kind text NOT NULL,
  is_open boolean NOT NULL,
  energy_kwh double precision NOT NULL,
  distance_km double precision NOT NULL,
  start_soc double precision,
  end_soc double precision,
  peak_temperature_c double precision,
  PRIMARY KEY (tenant_id, pack_id, start_ms)
);
CREATE INDEX ON sessions (tenant_id, pack_id) WHERE is_open;

CREATE TABLE alerts (
  tenant_id uuid NOT NULL,
  id text COLLATE "C" NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  key text NOT NULL,
  kind text NOT NULL,
  severity text NOT NULL,
  urgency integer NOT NULL,
  status text NOT NULL,
  cell integer,
  raised_at_ms bigint NOT NULL,
  cleared_at_ms bigint,
  since_ms bigint NOT NULL,
  occurrences integer NOT NULL,
  value double precision,
  expected double precision,
  unit text NOT NULL,
  message text NOT NULL,
  action text NOT NULL,
  acknowledged boolean NOT NULL,
  resolved_by_person boolean NOT NULL,
  touched boolean NOT NULL,
  assignee text,
  snoozed_until_ms bigint,
  -- The most that was ever seen and told, so that a replay brings no news.
  seen_rank integer NOT NULL,
  seen_occurrences integer NOT NULL,
  notified_rank integer NOT NULL,
  -- A replay has yet to find it again; or ended without finding it.
  unconfirmed boolean NOT NULL,
  withdrawn boolean NOT NULL,
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, pack_id) REFERENCES packs ON DELETE CASCADE
);
CREATE INDEX ON alerts (tenant_id, pack_id, key, raised_at_ms);
CREATE INDEX ON alerts (tenant_id, urgency, raised_at_ms, id);
CREATE INDEX ON alerts (tenant_id, urgency, raised_at_ms, id) INCLUDE (status) WHERE status <> 'RESOLVED';
CREATE INDEX ON alerts (tenant_id, key) WHERE cleared_at_ms IS NULL;
CREATE INDEX ON alerts (tenant_id, raised_at_ms, id);

CREATE TABLE alert_events (
  tenant_id uuid NOT NULL,
  alert_id text COLLATE "C" NOT NULL,
  seq bigserial NOT NULL,
  at timestamptz NOT NULL DEFAULT now(),
  action text NOT NULL,
  actor text,
  note text,
  PRIMARY KEY (tenant_id, alert_id, seq),
  FOREIGN KEY (tenant_id, alert_id) REFERENCES alerts ON DELETE CASCADE
);

CREATE TABLE channels (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text NOT NULL,
  type text NOT NULL,
  target text NOT NULL,
  secret text,
  min_severity text NOT NULL,
  kinds text[] NOT NULL,
  fleet_ids text[] NOT NULL,
  enabled boolean NOT NULL DEFAULT true,
  created_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant_id, id)
);

-- The outbox, and afterwards the delivery log.
CREATE TABLE deliveries (
  tenant_id uuid NOT NULL,
  id text NOT NULL DEFAULT gen_random_uuid(),
  channel_id text NOT NULL,
  alert_id text COLLATE "C" NOT NULL,
  payload json NOT NULL,
  status text NOT NULL DEFAULT 'PENDING',
  attempts jsonb NOT NULL DEFAULT '[]',
  failures integer NOT NULL DEFAULT 0,
  created_at timestamptz NOT NULL DEFAULT now(),
  due_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, channel_id) REFERENCES channels ON DELETE CASCADE,
  FOREIGN KEY (tenant_id, alert_id) REFERENCES alerts ON DELETE CASCADE
);
CREATE INDEX ON deliveries (due_at) WHERE status = 'PENDING';
CREATE INDEX ON deliveries (tenant_id, created_at);
CREATE INDEX ON deliveries (tenant_id, alert_id);

CREATE TABLE trips (
  tenant_id uuid NOT NULL,
  id text NOT NULL,
  vehicle_id text COLLATE "C" NOT NULL,
  name text,
  departs_at timestamptz NOT NULL,
  distance_km double precision NOT NULL,
  reserve_soc double precision,
  temperature_c double precision,
  mean_speed_kph double precision,
  consumption_kwh_per_km double precision,
  cancelled boolean NOT NULL DEFAULT false,
  -- When to check it next; null once it is over.
  due_at timestamptz DEFAULT now(),
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, vehicle_id) REFERENCES vehicles ON DELETE CASCADE
);
CREATE INDEX ON trips (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX ON trips (tenant_id, vehicle_id, departs_at);

-- All work for a tenant runs as this role, which row-level security binds to the tenant of the transaction.
DO $$ BEGIN
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'packwatch_tenant') THEN
    CREATE ROLE packwatch_tenant NOLOGIN NOSUPERUSER NOBYPASSRLS;
  END IF;
EXCEPTION WHEN unique_violation OR duplicate_object THEN NULL;
END $$;
DO $$ BEGIN
  GRANT packwatch_tenant TO CURRENT_USER;
EXCEPTION WHEN insufficient_privilege OR unique_violation THEN
  IF NOT pg_has_role('packwatch_tenant', 'member') THEN RAISE; END IF;
END $$;

CREATE FUNCTION current_tenant() RETURNS uuid LANGUAGE sql STABLE
  RETURN nullif(current_setting('packwatch.tenant', true), '')::uuid;

DO $$ DECLARE name text; BEGIN
  FOREACH name IN ARRAY ARRAY['api_keys', 'fleets', 'vehicles', 'pack_types', 'packs', 'inbox', 'raw_chunks', 'estimate_chunks',
    'chunk_months', 'damaged_chunks', 'checkpoints', 'rollups', 'sessions', 'alerts', 'alert_events', 'channels', 'deliveries', 'trips']
  LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', name);
    EXECUTE format('CREATE POLICY own_tenant ON %I USING (tenant_id = (SELECT current_tenant()))', name);
    EXECUTE format('GRANT SELECT, INSERT, UPDATE, DELETE ON %I TO packwatch_tenant', name);
  END LOOP;
END $$;
ALTER TABLE tenants ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON tenants USING (id = (SELECT current_tenant()));
GRANT SELECT, UPDATE (limits, raw_retention_days, history_retention_days) ON tenants TO packwatch_tenant;
GRANT USAGE ON SEQUENCE inbox_seq_seq, alert_events_seq_seq TO packwatch_tenant;

-- Many requests of many tenants in one commit, each tenant's rows under its own row-level security.
-- The chunks come end to end in one value, which travels as binary where an array would travel as text.
CREATE FUNCTION store_chunks(tenant_ids uuid[], pack_ids text[], weights integer[], backlogs boolean[], starts integer[], lengths integer[], chunks bytea)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE tenant uuid;
BEGIN
  FOR tenant IN SELECT DISTINCT unnest(tenant_ids) ORDER BY 1 LOOP
    PERFORM set_config('packwatch.tenant', tenant::text, true);
    CONTINUE WHEN NOT EXISTS (SELECT FROM tenants WHERE id = tenant);
    INSERT INTO packs (tenant_id, id)
      SELECT DISTINCT tenant, given.pack_id FROM unnest(tenant_ids, pack_ids) AS given (tenant_id, pack_id)
      WHERE given.tenant_id = tenant AND (SELECT 1 FROM packs WHERE tenant_id = tenant AND id = given.pack_id) IS NULL
      ORDER BY 2 ON CONFLICT DO NOTHING;
    INSERT INTO inbox (tenant_id, pack_id, weight, is_backlog, data)
      SELECT tenant, pack_id, weight, is_backlog, substring(chunks FROM start + 1 FOR length)
      FROM unnest(tenant_ids, pack_ids, weights, backlogs, starts, lengths) AS given (tenant_id, pack_id, weight, is_backlog, start, length)
      WHERE given.tenant_id = tenant;
  END LOOP;
END $$;

CREATE FUNCTION month_partition(parent text, tenant uuid, from_ms bigint) RETURNS text LANGUAGE sql STABLE
  RETURN parent || '_' || replace(tenant::text, '-', '') || '_' || to_char(to_timestamp(from_ms / 1000) AT TIME ZONE 'UTC', 'YYYYMM');

-- Attaching a finished table locks the parent only against other attaching, so readers and writers go on.
CREATE FUNCTION add_chunk_month(month_from_ms bigint, month_to_ms bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE parent text; tenant uuid := current_tenant();
BEGIN
  IF EXISTS (SELECT FROM chunk_months WHERE tenant_id = tenant AND from_ms = month_from_ms) THEN RETURN; END IF;
  PERFORM pg_advisory_xact_lock(1, 2);
  INSERT INTO chunk_months VALUES (tenant, month_from_ms, month_to_ms) ON CONFLICT DO NOTHING;
  IF NOT FOUND THEN RETURN; END IF;
  FOREACH parent IN ARRAY ARRAY['raw_chunks', 'estimate_chunks'] LOOP
    EXECUTE format('CREATE TABLE %I (LIKE %I INCLUDING DEFAULTS INCLUDING STORAGE)', month_partition(parent, tenant, month_from_ms), parent);
    EXECUTE format('ALTER TABLE %I ATTACH PARTITION %I FOR VALUES FROM (%L, %s) TO (%L, %s)',
      parent || '_sealed', month_partition(parent, tenant, month_from_ms), tenant, month_from_ms, tenant, month_to_ms);
  END LOOP;
END $$;
REVOKE EXECUTE ON FUNCTION add_chunk_month FROM PUBLIC;
GRANT EXECUTE ON FUNCTION add_chunk_month TO packwatch_tenant;
