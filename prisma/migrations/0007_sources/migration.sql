CREATE TABLE sources (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text COLLATE "C" NOT NULL,
  format text NOT NULL,
  mapping json,
  pack_id_prefix text,
  pack_type_id text COLLATE "C",
  fleet_id text COLLATE "C",
  enabled boolean NOT NULL,
  -- Null for a source that is posted to. What is secret about a broker is in credentials alone.
  url text,
  topic text,
  client_id text NOT NULL,
  ca_certificate text,
  credentials json NOT NULL,
  -- Changes with the broker's settings, which makes its holder connect anew.
  revision uuid NOT NULL DEFAULT gen_random_uuid(),
  holder uuid,
  held_until timestamptz,
  is_connected boolean NOT NULL DEFAULT false,
  -- What the session at the broker is subscribed to, and when it was last known to be read.
  subscribed_topic text,
  listened_at timestamptz,
  -- Of the latest messages stored, which the broker sends again if our acknowledgement is lost.
  packet_prints integer[] NOT NULL DEFAULT '{}',
  last_error text,
  last_error_at timestamptz,
  last_message_at timestamptz,
  message_count bigint NOT NULL DEFAULT 0,
  sample_count bigint NOT NULL DEFAULT 0,
  bad_count bigint NOT NULL DEFAULT 0,
  unused_count bigint NOT NULL DEFAULT 0,
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, pack_type_id) REFERENCES pack_types ON DELETE SET NULL (pack_type_id),
  FOREIGN KEY (tenant_id, fleet_id) REFERENCES fleets ON DELETE SET NULL (fleet_id)
) WITH (fillfactor = 50);

-- Per vehicle: the acknowledged fields that are not yet a sample, and the values that hold.
CREATE TABLE source_gatherings (
  tenant_id uuid NOT NULL,
  source_id text COLLATE "C" NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  state json NOT NULL,
  -- When its open sample is complete, or else when it is forgotten.
  due_at timestamptz NOT NULL,
  PRIMARY KEY (tenant_id, source_id, pack_id),
  FOREIGN KEY (tenant_id, source_id) REFERENCES sources ON DELETE CASCADE
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);
CREATE INDEX ON source_gatherings (due_at);

-- The latest few messages of each outcome, in slots that are used in turn.
CREATE TABLE source_traces (
  tenant_id uuid NOT NULL,
  source_id text COLLATE "C" NOT NULL,
  outcome text NOT NULL,
  slot integer NOT NULL,
  ordinal bigint NOT NULL,
  at timestamptz NOT NULL DEFAULT now(),
  trace json NOT NULL,
  PRIMARY KEY (tenant_id, source_id, outcome, slot),
  FOREIGN KEY (tenant_id, source_id) REFERENCES sources ON DELETE CASCADE
) WITH (fillfactor = 50);

ALTER TABLE sources ENABLE ROW LEVEL SECURITY;
ALTER TABLE source_gatherings ENABLE ROW LEVEL SECURITY;
ALTER TABLE source_traces ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON sources USING (tenant_id = (SELECT current_tenant()));
CREATE POLICY own_tenant ON source_gatherings USING (tenant_id = (SELECT current_tenant()));
CREATE POLICY own_tenant ON source_traces USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON sources, source_gatherings, source_traces TO packwatch_tenant;
