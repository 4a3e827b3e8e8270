CREATE TABLE audit_entries (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  seq bigserial,
  at timestamptz NOT NULL DEFAULT now(),
  actor text NOT NULL,
  actor_type text NOT NULL,
  subject text NOT NULL,
  subject_id text NOT NULL,
  subject_name text,
  action text NOT NULL,
  -- The columns that changed.
  before jsonb NOT NULL,
  after jsonb NOT NULL,
  PRIMARY KEY (tenant_id, seq)
);
ALTER TABLE audit_entries ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON audit_entries USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT ON audit_entries TO packwatch_tenant;
GRANT USAGE ON SEQUENCE audit_entries_seq_seq TO packwatch_tenant;

-- A column's value as the log keeps it: without secrets, and with a short print for a cell model.
CREATE FUNCTION audited_value(name text, value jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE
  RETURN CASE
    WHEN value IS NULL OR value = 'null' THEN NULL
    WHEN name = 'credentials' AND jsonb_strip_nulls(value) = '{}' THEN NULL
    WHEN name IN ('credentials', 'secret', 'password_hash', 'link_hash', 'ca_certificate') THEN '"(hidden)"'
    WHEN name = 'target' THEN to_jsonb(regexp_replace(value #>> '{}', '^(\w+://)(?:[^/]*@)?([^/?#\\]*).*', '\1\2/…'))
    WHEN name IN ('spec', 'own_spec') AND value ? 'cellModel'
      THEN jsonb_set(value, '{cellModel}', to_jsonb('model ' || left(encode(sha256(convert_to(value ->> 'cellModel', 'UTF8')), 'hex'), 8)))
    ELSE value
  END;

-- Takes the subject, and then the columns to watch. It records only in a transaction that names its actor, so a restore
-- or a vehicle's first sample leaves no entry.
CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  actor jsonb := nullif(current_setting('packwatch.actor', true), '');
  was jsonb; becomes jsonb; latest jsonb; name text;
  before jsonb := '{}'; after jsonb := '{}';
BEGIN
  IF actor IS NULL THEN RETURN NULL; END IF;
  was := to_jsonb(OLD);
  becomes := to_jsonb(NEW);
  latest := coalesce(becomes, was);
  FOREACH name IN ARRAY TG_ARGV[1:] LOOP
    CONTINUE WHEN coalesce(was -> name, 'null') = coalesce(becomes -> name, 'null');
    before := before || jsonb_build_object(name, audited_value(name, was -> name));
    after := after || jsonb_build_object(name, audited_value(name, becomes -> name));
  END LOOP;
  IF TG_OP = 'UPDATE' AND before = '{}' THEN RETURN NULL; END IF;
  INSERT INTO audit_entries (tenant_id, actor, actor_type, subject, subject_id, subject_name, action, before, after)
  VALUES (
    coalesce(latest ->> 'tenant_id', latest ->> 'id')::uuid, actor ->> 'name', actor ->> 'type', TG_ARGV[0], latest ->> 'id',
    coalesce(latest ->> 'email', latest ->> 'name', audited_value('target', latest -> 'target') #>> '{}'),
    CASE TG_OP WHEN 'INSERT' THEN 'CREATED' WHEN 'UPDATE' THEN 'CHANGED' ELSE 'DELETED' END, before, after
  );
  RETURN NULL;
END $$;

-- The workers and ingestion write packs and sources all the time, and name none of these columns.
CREATE TRIGGER audit AFTER DELETE OR UPDATE OF name, vehicle_id, pack_type_id, archived, own_spec ON packs
  FOR EACH ROW EXECUTE FUNCTION audit('PACK', 'name', 'vehicle_id', 'pack_type_id', 'archived', 'own_spec');
CREATE TRIGGER audit
  AFTER INSERT OR DELETE OR UPDATE OF format, mapping, pack_id_prefix, pack_type_id, fleet_id, enabled, url, topic, client_id, ca_certificate, credentials
  ON sources FOR EACH ROW EXECUTE FUNCTION audit(
    'SOURCE', 'format', 'mapping', 'pack_id_prefix', 'pack_type_id', 'fleet_id', 'enabled', 'url', 'topic', 'client_id', 'ca_certificate', 'credentials'
  );
CREATE TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON pack_types
  FOR EACH ROW EXECUTE FUNCTION audit('PACK_TYPE', 'name', 'archived', 'spec', 'model_version', 'auto_apply');
CREATE TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON api_keys
  FOR EACH ROW EXECUTE FUNCTION audit('KEY', 'role', 'pack_id', 'revoked_at');
CREATE TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON people
  FOR EACH ROW EXECUTE FUNCTION audit('PERSON', 'role', 'link_hash', 'password_hash');
CREATE TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON channels
  FOR EACH ROW EXECUTE FUNCTION audit(
    'CHANNEL', 'type', 'name', 'target', 'secret', 'min_severity', 'kinds', 'fleet_ids', 'enabled', 'group_storms', 'escalate_after_minutes'
  );
CREATE TRIGGER audit_limits AFTER UPDATE OF limits ON tenants FOR EACH ROW EXECUTE FUNCTION audit('LIMITS', 'limits');
CREATE TRIGGER audit_retention AFTER UPDATE OF raw_retention_days, history_retention_days ON tenants
  FOR EACH ROW EXECUTE FUNCTION audit('RETENTION', 'raw_retention_days', 'history_retention_days');
