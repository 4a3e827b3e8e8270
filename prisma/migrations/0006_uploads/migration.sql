-- A log dropped on the console. It is kept here so that any API process can read it, and is removed after a day.
CREATE TABLE uploads (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id uuid NOT NULL DEFAULT gen_random_uuid(),
  name text NOT NULL,
  size_bytes integer NOT NULL,
  received_bytes integer NOT NULL DEFAULT 0,
  -- How far its import is, and how that ended.
  progress double precision,
  outcome json,
  touched_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (tenant_id, id)
);

CREATE TABLE upload_pieces (
  tenant_id uuid NOT NULL,
  upload_id uuid NOT NULL,
  offset_bytes integer NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (tenant_id, upload_id, offset_bytes),
  FOREIGN KEY (tenant_id, upload_id) REFERENCES uploads ON DELETE CASCADE
);

ALTER TABLE uploads ENABLE ROW LEVEL SECURITY;
ALTER TABLE upload_pieces ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON uploads USING (tenant_id = (SELECT current_tenant()));
CREATE POLICY own_tenant ON upload_pieces USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON uploads, upload_pieces TO packwatch_tenant;
