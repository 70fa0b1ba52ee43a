-- Facts about this device, such as its uid.
CREATE TABLE device (
    key   TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

-- The newest event of each entity that carries <archive/>.
CREATE TABLE archive (
    uid   TEXT PRIMARY KEY,
    xml   TEXT NOT NULL,
    class TEXT NOT NULL,   -- how it entered Picket
    link  TEXT NOT NULL,   -- the link that it came by, in words
    heard INTEGER NOT NULL -- Unix milliseconds
) STRICT;
