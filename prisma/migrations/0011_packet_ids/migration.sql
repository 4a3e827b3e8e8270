-- Of the same messages as packet_prints. They show whether the broker uses an identifier again.
ALTER TABLE sources ADD packet_ids integer[] NOT NULL DEFAULT '{}';
