-- The version in use stands over the cell model of the type's own spec, which stays to go back to.
ALTER TABLE pack_types
  ADD model_version integer,
  ADD auto_apply boolean NOT NULL DEFAULT false;

-- What was learned of a pack type, and the learning that is under way.
CREATE TABLE type_models (
  tenant_id uuid NOT NULL,
  pack_type_id text COLLATE "C" NOT NULL,
  version integer NOT NULL,
  status text NOT NULL DEFAULT 'QUEUED',
  progress double precision NOT NULL DEFAULT 0,
  attempts integer NOT NULL DEFAULT 0,
  requested_at timestamptz NOT NULL DEFAULT now(),
  -- A running job keeps this fresh; afterwards it is when the job ended.
  touched_at timestamptz NOT NULL DEFAULT now(),
  failure text,
  -- The chemistry and size that the model is relative to.
  basis jsonb,
  cell_model jsonb,
  report jsonb,
  PRIMARY KEY (tenant_id, pack_type_id, version),
  FOREIGN KEY (tenant_id, pack_type_id) REFERENCES pack_types ON DELETE CASCADE
);
CREATE INDEX ON type_models (touched_at) WHERE status IN ('QUEUED', 'RUNNING');

ALTER TABLE type_models ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON type_models USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON type_models TO packwatch_tenant;
