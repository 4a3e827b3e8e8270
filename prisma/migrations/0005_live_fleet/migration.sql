ALTER TABLE packs
  -- The time of the latest checkpoint, or 0 before the first. Null means that it stands at analysed_until_ms.
  ADD saved_until_ms bigint,
  -- Changes whenever the analysis does anything but go on, so that no worker trusts an estimator that it kept.
  ADD lineage uuid,
  -- What has been appended since the last compaction, and since when some chunk is hot. Counting the chunks takes too long.
  ADD hot_weight integer NOT NULL DEFAULT 0,
  ADD hot_since timestamptz DEFAULT now(),
  ADD doubted_heat json,
  ADD soh_sigma double precision,
  ADD cycles_per_day double precision,
  -- A cell model would otherwise be written again with every sample.
  ALTER spec SET STORAGE EXTERNAL;

-- It takes over from the JSON columns of packs at each pack's next sample. Only the key is indexed, and pages have room,
-- so that a new version of a row stays on its page.
CREATE TABLE pack_states (
  tenant_id uuid NOT NULL,
  pack_id text COLLATE "C" NOT NULL,
  state bytea NOT NULL,
  cell_state bytea NOT NULL,
  outlook bytea NOT NULL,
  PRIMARY KEY (tenant_id, pack_id)
) WITH (fillfactor = 50, toast_tuple_target = 8160);
ALTER TABLE pack_states ALTER state SET STORAGE EXTERNAL, ALTER cell_state SET STORAGE EXTERNAL, ALTER outlook SET STORAGE EXTERNAL;

ALTER TABLE pack_states ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON pack_states USING (tenant_id = (SELECT current_tenant()));
GRANT SELECT, INSERT, UPDATE, DELETE ON pack_states TO packwatch_tenant;
