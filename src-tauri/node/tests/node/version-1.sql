-- A database as version 1 wrote it. Every later version must open it.
PRAGMA user_version = 1;
CREATE TABLE archive (uid TEXT PRIMARY KEY, xml TEXT NOT NULL, class TEXT NOT NULL, link TEXT NOT NULL, heard INTEGER NOT NULL) STRICT;
INSERT INTO archive VALUES ('gate',
    '<event uid="gate" type="b-m-p-s-m" time="2026-05-01T10:00:00Z" stale="2026-05-02T10:00:00Z"><point lat="47" lon="8"/><detail><remarks>Locked</remarks><archive/></detail></event>',
    'open', 'LAN (wlan0)', 1777629600000);
