-- `born` is when something entered Picket, in milliseconds on the log's own clock.
-- `worth` says what goes first when the log is full. `size` is roughly the bytes on disk.
-- A `body` is text, or a blob if it is encrypted. Uids in `recipients` end with character 31.

CREATE TABLE log (
    offset INTEGER NOT NULL, -- the log's clock, less the computer's
    latest INTEGER NOT NULL, -- a recent reading of the log's clock
    mesh   TEXT              -- names the mesh that the envelopes belong to
) STRICT;

-- Chat, receipts, alerts, cancellations, markers and deletes.
CREATE TABLE event (
    seq        INTEGER PRIMARY KEY,
    id         BLOB NOT NULL UNIQUE,
    priority   INTEGER NOT NULL, -- 0 alerts, 1 chat, 2 markers and deletes
    about      TEXT,             -- a message's id or a marker's uid
    direct     INTEGER NOT NULL, -- it is a message to one person, who sends a receipt
    stamp      INTEGER,          -- its place in the order of its subject
    born       INTEGER NOT NULL,
    class      INTEGER NOT NULL,
    link       TEXT NOT NULL,
    origin     TEXT,
    label      TEXT NOT NULL,
    recipients TEXT NOT NULL,
    sealed     INTEGER NOT NULL, -- it came end to end
    stage      INTEGER NOT NULL, -- 0 new, 1 applied, 2 applied and its effects are stored
    copy       INTEGER NOT NULL, -- it is new again, because a further copy said more
    worth      INTEGER NOT NULL,
    size       INTEGER NOT NULL,
    body       ANY               -- null once a later event has replaced it
) STRICT;
CREATE INDEX event_by_worth ON event (worth, born, size);
CREATE INDEX event_by_about ON event (about) WHERE about IS NOT NULL;
CREATE INDEX event_unfinished ON event (stage) WHERE stage < 2;
CREATE INDEX event_current ON event (seq) WHERE priority != 1 AND worth > 0;

-- What each link is owed, and what it has had.
CREATE TABLE delivery (
    event     BLOB NOT NULL,
    link      TEXT NOT NULL,
    recipient TEXT NOT NULL,    -- empty for everyone
    state     INTEGER NOT NULL, -- 0 owed, 1 held until something changes, 2 done
    rank      INTEGER NOT NULL, -- a link reads by rank, and then by position
    position  INTEGER NOT NULL,
    due       INTEGER NOT NULL,
    sends     INTEGER NOT NULL,
    UNIQUE (event, link, recipient)
) STRICT;
CREATE INDEX delivery_open ON delivery (link, state, rank, position, due) WHERE state < 2;

-- Who is not yet known to have an event. Any link that comes to lead to them is given it.
CREATE TABLE awaiting (
    event     BLOB NOT NULL,
    recipient TEXT NOT NULL,    -- empty for anybody at all
    written   INTEGER NOT NULL, -- the operator wrote it, and it is no receipt
    sends     INTEGER NOT NULL,
    UNIQUE (event, recipient)
) STRICT;
CREATE INDEX awaiting_by_recipient ON awaiting (recipient);

CREATE TRIGGER event_gone AFTER DELETE ON event BEGIN
    DELETE FROM delivery WHERE event = old.id;
    DELETE FROM awaiting WHERE event = old.id;
END;

-- The event that has won on each alert and marker. A delete stays here after its event has expired.
CREATE TABLE version (
    subject TEXT NOT NULL UNIQUE,
    event   BLOB NOT NULL,
    stamp   INTEGER NOT NULL,
    date    INTEGER NOT NULL, -- by its sender's clock
    born    INTEGER NOT NULL,
    effect  INTEGER NOT NULL, -- 0 a forced delete, 1 a weak one, 2 a change, 3 an alert
    open    INTEGER NOT NULL, -- nobody authenticated its sender
    link    TEXT NOT NULL
) STRICT;

-- The mesh's signed envelopes: the latest of each origin on each subject.
CREATE TABLE envelope (
    seq        INTEGER PRIMARY KEY,
    digest     BLOB NOT NULL UNIQUE,
    subject    BLOB NOT NULL UNIQUE,
    event      BLOB,             -- null if this node cannot read it, or it holds no event
    lane       INTEGER NOT NULL,
    timestamp  INTEGER NOT NULL,
    stamp      INTEGER,
    born       INTEGER NOT NULL,
    origin     TEXT NOT NULL,
    operator   INTEGER NOT NULL, -- its origin's operator made its event
    recipients TEXT NOT NULL,
    sealed     INTEGER NOT NULL,
    raises     INTEGER NOT NULL, -- it raises an alert
    hops       INTEGER NOT NULL,
    worth      INTEGER NOT NULL,
    size       INTEGER NOT NULL,
    body       ANY NOT NULL
) STRICT;
CREATE INDEX envelope_by_lane ON envelope (lane, born, timestamp, digest);
CREATE INDEX envelope_by_worth ON envelope (worth, born, size);
CREATE INDEX envelope_by_event ON envelope (event);

-- The key to which events for each mesh device are sealed.
CREATE TABLE device (
    uid TEXT NOT NULL UNIQUE,
    key BLOB NOT NULL
) STRICT;

-- Chat that an upstream has acknowledged, to this node or to another on the mesh.
CREATE TABLE acknowledged (
    event     BLOB NOT NULL,
    upstream  TEXT NOT NULL, -- its tag
    born      INTEGER NOT NULL,
    announced INTEGER NOT NULL,
    UNIQUE (event, upstream)
) STRICT;
CREATE INDEX acknowledged_unannounced ON acknowledged (upstream) WHERE NOT announced;

-- Who has confirmed one of the operator's messages or alerts.
CREATE TABLE receipt (
    about    TEXT NOT NULL,
    device   TEXT NOT NULL,
    callsign TEXT,
    read     INTEGER NOT NULL,
    verified INTEGER NOT NULL, -- its sender was authenticated
    UNIQUE (about, device)
) STRICT;

-- Whether an addressed message has travelled only sealed.
CREATE TABLE privacy (
    sender  TEXT NOT NULL,
    message TEXT NOT NULL,
    sealed  INTEGER NOT NULL,
    UNIQUE (sender, message)
) STRICT;
