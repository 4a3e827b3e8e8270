ALTER TABLE channels
  -- Why Packwatch turned it off.
  ADD disabled_reason text,
  -- The receiver asked for a pause until then.
  ADD not_before timestamptz;
