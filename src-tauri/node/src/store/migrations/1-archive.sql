-- The newest event of each entity that carries <archive/>.
CREATE TABLE archive (
    uid   TEXT PRIMARY KEY,
    xml   TEXT NOT NULL,
    class TEXT NOT NULL,   -- how it entered Picket
    link  TEXT NOT NULL,   -- the link that it came by, in words
    heard INTEGER NOT NULL -- Unix milliseconds
) STRICT;
