-- Times are Unix milliseconds.

CREATE TABLE room (
    id      TEXT PRIMARY KEY, -- 'all', or 'team:', 'role:', 'group:' or 'direct:' and a key
    name    TEXT NOT NULL,
    members TEXT NOT NULL,    -- JSON: [{"uid": …, "callsign": …}]
    active  INTEGER NOT NULL  -- when it was made or last had a message
) STRICT;
CREATE INDEX room_by_activity ON room (active);

CREATE TABLE message (
    seq        INTEGER PRIMARY KEY,
    id         TEXT NOT NULL,
    room       TEXT NOT NULL,
    sender     TEXT NOT NULL,
    callsign   TEXT,
    text       TEXT NOT NULL,
    folded     TEXT NOT NULL, -- callsign and text in lower case, for searching
    time       INTEGER NOT NULL,
    heard      INTEGER NOT NULL,
    lat        REAL,
    lon        REAL,
    unread     INTEGER NOT NULL,
    delivery   TEXT,          -- this and the next only on the operator's own
    recipients INTEGER,
    UNIQUE (id, sender)
) STRICT;
CREATE INDEX message_by_room ON message (room, seq);
CREATE INDEX unread_by_room ON message (room) WHERE unread;

-- What the operator has sent that may have to go again, in order.
CREATE TABLE post (
    seq       INTEGER PRIMARY KEY,
    subject   TEXT NOT NULL,
    recipient TEXT NOT NULL, -- empty for everyone
    xml       TEXT NOT NULL,
    carried   INTEGER NOT NULL, -- it stays only until a receipt comes
    UNIQUE (subject, recipient)
) STRICT;

-- The latest word on other people's alerts.
CREATE TABLE alert (
    uid    TEXT PRIMARY KEY,
    xml    TEXT NOT NULL,
    state  TEXT NOT NULL,
    link   TEXT NOT NULL,
    open   INTEGER NOT NULL, -- nobody authenticated its sender
    raised INTEGER NOT NULL,
    heard  INTEGER NOT NULL
) STRICT;

-- The operator's own alert: one row or none.
CREATE TABLE emergency (
    kind       TEXT NOT NULL,
    raised     INTEGER NOT NULL,
    cancelling INTEGER NOT NULL
) STRICT;

-- Which entities in the archive are the operator's marks, and who gets each.
CREATE TABLE mark (
    uid     TEXT PRIMARY KEY,
    sharing TEXT NOT NULL, -- 'private', 'everyone' or 'contact'
    contact TEXT
) STRICT;
