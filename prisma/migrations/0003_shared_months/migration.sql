-- Tenants share one partition a month, since a transaction can lock only some thousands of tables. The partitions that
-- single tenants have already stay in use until they expire, so nothing is copied.
CREATE TABLE raw_chunks_months (LIKE raw_chunks INCLUDING DEFAULTS INCLUDING STORAGE) PARTITION BY RANGE (first_ms);
CREATE TABLE estimate_chunks_months (LIKE raw_chunks_months INCLUDING ALL) PARTITION BY RANGE (first_ms);
ALTER TABLE raw_chunks_sealed ATTACH PARTITION raw_chunks_months DEFAULT;
ALTER TABLE estimate_chunks_sealed ATTACH PARTITION estimate_chunks_months DEFAULT;

CREATE FUNCTION shared_partition(parent text, from_ms bigint) RETURNS text LANGUAGE sql STABLE
  RETURN parent || '_' || to_char(to_timestamp(from_ms / 1000) AT TIME ZONE 'UTC', 'YYYYMM');

-- Attaching a finished table locks the parent only against other attaching, so readers and writers go on.
CREATE OR REPLACE FUNCTION add_chunk_month(month_from_ms bigint, month_to_ms bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE parent text; child text; tenant uuid := current_tenant();
BEGIN
  IF EXISTS (SELECT FROM chunk_months WHERE tenant_id = tenant AND from_ms = month_from_ms) THEN RETURN; END IF;
  PERFORM pg_advisory_xact_lock(1, 2);
  INSERT INTO chunk_months VALUES (tenant, month_from_ms, month_to_ms) ON CONFLICT DO NOTHING;
  FOREACH parent IN ARRAY ARRAY['raw_chunks', 'estimate_chunks'] LOOP
    child := shared_partition(parent, month_from_ms);
    CONTINUE WHEN EXISTS (
      SELECT FROM pg_class JOIN pg_inherits ON inhrelid = oid
      WHERE relname = child::name AND inhparent = (parent || '_months')::regclass
    );
    EXECUTE format('CREATE TABLE %I (LIKE %I INCLUDING DEFAULTS INCLUDING STORAGE)', child, parent);
    EXECUTE format('ALTER TABLE %I ATTACH PARTITION %I FOR VALUES FROM (%s) TO (%s)',
      parent || '_months', child, month_from_ms, month_to_ms);
  END LOOP;
END $$;
