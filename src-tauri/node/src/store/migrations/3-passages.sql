-- Other people's recent all-chat, and the latest word on each of their alerts.
CREATE TABLE passage (
    seq          INTEGER PRIMARY KEY,
    uid          TEXT NOT NULL UNIQUE,
    xml          TEXT NOT NULL,
    class        TEXT NOT NULL,
    origin       TEXT,
    heard        INTEGER NOT NULL,
    mesh         TEXT,            -- names the mesh that this node brought it into, if it did
    for_upstream INTEGER NOT NULL -- an upstream has yet to confirm it
) STRICT;

-- How far each remote gateway has been read.
CREATE TABLE cursor (
    url      TEXT PRIMARY KEY,
    received INTEGER NOT NULL -- its receivedUtcMs
) STRICT;
