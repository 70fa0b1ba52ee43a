-- Times are Unix milliseconds.

-- How a received message came. The link is null on the operator's own, and on older ones.
ALTER TABLE message ADD COLUMN link TEXT;
ALTER TABLE message ADD COLUMN unverified INTEGER NOT NULL DEFAULT 0;

ALTER TABLE alert ADD COLUMN signed INTEGER NOT NULL DEFAULT 0; -- by the device that it speaks for
ALTER TABLE alert ADD COLUMN first TEXT;                        -- its first event, as XML
ALTER TABLE alert ADD COLUMN cancel_link TEXT;                  -- of an unverified cancellation
ALTER TABLE alert ADD COLUMN cancel_time INTEGER;
-- The mesh had checked the envelopes of these.
UPDATE alert SET signed = 1 WHERE uid GLOB 'PICKET-*' AND link GLOB 'Mesh*' AND NOT open;

-- The latest report of each person. The columns are those of `archive`.
CREATE TABLE last_known (
    uid   TEXT PRIMARY KEY,
    xml   TEXT NOT NULL,
    class TEXT NOT NULL,
    link  TEXT NOT NULL,
    heard INTEGER NOT NULL
) STRICT;

-- The team's last version of each marker that an open source or an upstream has since changed.
CREATE TABLE signed_version (
    uid        TEXT PRIMARY KEY,
    xml        TEXT NOT NULL,
    class      TEXT NOT NULL,
    link       TEXT NOT NULL,
    heard      INTEGER NOT NULL,
    changed_by TEXT NOT NULL -- the link by which it was changed
) STRICT;

-- Channels that were turned off on a server that lists every channel as active.
CREATE TABLE channel_off (
    server TEXT NOT NULL, -- its key in the settings
    name   TEXT NOT NULL,
    PRIMARY KEY (server, name)
) STRICT;
