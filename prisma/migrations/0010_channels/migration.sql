ALTER TABLE channels
  ADD name text,
  ADD group_storms boolean NOT NULL DEFAULT false,
  -- Where it is set, the channel hears only of a CRITICAL that has stayed open for so long.
  ADD escalate_after_minutes double precision;
-- A program reads a webhook, and expects one alert in each.
UPDATE channels SET group_storms = true WHERE type = 'EMAIL';

ALTER TABLE deliveries
  -- The alert's kind, where it waits for others of that kind.
  ADD storm_kind text,
  -- Once the wait is over: the message that it goes in, and when that was settled.
  ADD message_id text,
  ADD gathered_at timestamptz;
CREATE INDEX ON deliveries (tenant_id, channel_id, storm_kind, gathered_at) WHERE storm_kind IS NOT NULL;
CREATE INDEX ON deliveries (tenant_id, message_id) WHERE message_id IS NOT NULL;

CREATE TABLE escalations (
  tenant_id uuid NOT NULL,
  alert_id text COLLATE "C" NOT NULL,
  channel_id text NOT NULL,
  due_at timestamptz NOT NULL,
  PRIMARY KEY (tenant_id, alert_id, channel_id),
  FOREIGN KEY (tenant_id, alert_id) REFERENCES alerts ON DELETE CASCADE,
  FOREIGN KEY (tenant_id, channel_id) REFERENCES channels ON DELETE CASCADE
);

-- What is open at PagerDuty. The id is that of the message which triggered it.
CREATE TABLE incidents (
  tenant_id uuid NOT NULL,
  id text NOT NULL,
  channel_id text NOT NULL,
  -- The channel's at the time, since only the same key can resolve it.
  target text NOT NULL,
  secret text,
  alert_ids text[] COLLATE "C" NOT NULL,
  queued_at timestamptz NOT NULL,
  is_acknowledged boolean NOT NULL DEFAULT false,
  failures integer NOT NULL DEFAULT 0,
  due_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, channel_id) REFERENCES channels ON DELETE CASCADE
);

ALTER TABLE escalations ENABLE ROW LEVEL SECURITY;
ALTER TABLE incidents ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON escalations USING (tenant_id = (SELECT current_tenant()));
CREATE POLICY own_tenant ON incidents USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON escalations, incidents TO packwatch_tenant;
