-- One row for each tenant that a person belongs to. Each has its own proof of identity, since a tenant's admin can take
-- up any link that they issue: what they set that way opens their own tenant and no other.
CREATE TABLE people (
  tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
  id text NOT NULL DEFAULT gen_random_uuid(),
  email text NOT NULL,
  role text NOT NULL,
  profile jsonb NOT NULL DEFAULT '{}',
  password_hash text,
  -- The provider and its id for the person.
  sso_subject text,
  link_hash text UNIQUE,
  link_expires_at timestamptz,
  joined_at timestamptz,
  PRIMARY KEY (tenant_id, id),
  UNIQUE (email, tenant_id)
);
CREATE INDEX ON people (sso_subject);

-- A session has a row for each tenant that it opens.
CREATE TABLE sign_ins (
  tenant_id uuid NOT NULL,
  person_id text NOT NULL,
  token_hash text NOT NULL,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (tenant_id, person_id, token_hash),
  FOREIGN KEY (tenant_id, person_id) REFERENCES people ON DELETE CASCADE
);
CREATE INDEX ON sign_ins (token_hash);

-- As rate-limiter-flexible lays it out. It belongs to no tenant, and their role has no rights on it.
CREATE TABLE sign_in_attempts (
  key varchar(255) PRIMARY KEY,
  points integer NOT NULL DEFAULT 0,
  expire bigint
);

ALTER TABLE people ENABLE ROW LEVEL SECURITY;
ALTER TABLE sign_ins ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON people USING (tenant_id = (SELECT current_tenant()));
CREATE POLICY own_tenant ON sign_ins USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON people, sign_ins TO packwatch_tenant;
