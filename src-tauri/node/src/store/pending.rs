//! What is still going on when a node stops: alerts, and who gets each mark.

use picket_core::{
    Router,
    alerts::{AlertNotes, AlertRecord, AlertState, Alerts, UnverifiedCancellation},
    emergency::{Call, EmergencyKind},
    mark::Sharing,
};
use picket_cot::{Event, Now, Timestamp};
use rusqlite::{Connection, Result, Row, params};

use super::rows::{Words, each_row, event, text};

const STATES: Words<AlertState> = Words(&[
    ("sounding", AlertState::Sounding),
    ("acknowledged", AlertState::Acknowledged),
    ("ended", AlertState::Ended),
]);

const KINDS: Words<EmergencyKind> = Words(&[
    ("911", EmergencyKind::NineOneOne),
    ("bell", EmergencyKind::RingTheBell),
    ("contact", EmergencyKind::InContact),
    ("geofence", EmergencyKind::Geofence),
]);

pub(super) fn save_alert(connection: &Connection, uid: &str, alerts: &Alerts) -> Result<()> {
    let Some(AlertRecord { event, state, link, open, raised, heard, .. }) = alerts.get(uid) else {
        return connection.execute("DELETE FROM alert WHERE uid = ?", [uid]).map(drop);
    };
    let AlertNotes { signed, first, cancellation, .. } =
        alerts.notes(uid).cloned().unwrap_or_default();
    let (cancel_link, cancel_time) = cancellation.map(|it| (it.link, it.time)).unzip();
    connection
        .prepare_cached(
            "REPLACE INTO alert
             (uid, xml, state, link, open, raised, heard, signed, first, cancel_link, cancel_time)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            uid,
            event.root().outer_xml(),
            STATES.word(*state),
            &**link,
            open,
            raised.millis(),
            heard.millis(),
            signed,
            first.as_ref().map(|first| first.root().outer_xml()),
            cancel_link,
            cancel_time,
        ])
        .map(drop)
}

pub(super) fn save_emergency(connection: &Connection, call: Option<Call>) -> Result<()> {
    connection.execute("DELETE FROM emergency", [])?;
    if let Some(Call { kind, raised, cancelling }) = call {
        connection.execute(
            "INSERT INTO emergency VALUES (?, ?, ?)",
            params![KINDS.word(kind), raised.millis(), cancelling],
        )?;
    }
    Ok(())
}

pub(super) fn save_sharing(
    connection: &Connection,
    uid: &str,
    sharing: Option<&Sharing>,
) -> Result<()> {
    let (word, contact) = match sharing {
        None => return connection.execute("DELETE FROM mark WHERE uid = ?", [uid]).map(drop),
        Some(Sharing::Private) => ("private", None),
        Some(Sharing::Everyone) => ("everyone", None),
        Some(Sharing::Contact { uid }) => ("contact", Some(uid)),
    };
    connection.execute("REPLACE INTO mark VALUES (?, ?, ?)", params![uid, word, contact]).map(drop)
}

pub(super) fn restore_emergency(
    connection: &Connection,
    now: Now,
    router: &mut Router,
) -> Result<usize> {
    each_row(connection, "SELECT * FROM emergency", |row| {
        let (kind, raised) = (KINDS.value(text(row, "kind")?)?, time(row, "raised")?);
        router
            .restore_emergency(now, Call { kind, raised, cancelling: row.get("cancelling").ok()? });
        Some(())
    })
}

pub(super) fn restore_alerts(connection: &Connection, router: &mut Router) -> Result<usize> {
    each_row(connection, "SELECT * FROM alert", |row| {
        let (state, link) = (STATES.value(text(row, "state")?)?, text(row, "link")?.into());
        let record = AlertRecord {
            event: event(row)?,
            state,
            link,
            open: row.get("open").ok()?,
            source: None,
            raised: time(row, "raised")?,
            heard: time(row, "heard")?,
        };
        let (uid, mut notes) = (text(row, "uid")?, AlertNotes::default());
        notes.signed = row.get("signed").ok()?;
        notes.first = text(row, "first").and_then(|xml| Some(Event::from_xml(xml).ok()?.into()));
        notes.cancellation = text(row, "cancel_link")
            .zip(row.get("cancel_time").ok())
            .map(|(link, time)| UnverifiedCancellation { link: link.into(), time });
        router.alerts_mut().restore(uid.into(), record);
        router.alerts_mut().restore_notes(uid.into(), notes);
        Some(())
    })
}

pub(super) fn restore_sharing(connection: &Connection, router: &mut Router) -> Result<usize> {
    each_row(connection, "SELECT * FROM mark", |row| {
        let sharing = match text(row, "sharing")? {
            "everyone" => Sharing::Everyone,
            "contact" => Sharing::Contact { uid: text(row, "contact")?.into() },
            _ => Sharing::Private,
        };
        router.restore_sharing(text(row, "uid")?.into(), sharing);
        Some(())
    })
}

fn time(row: &Row<'_>, column: &str) -> Option<Timestamp> {
    row.get(column).ok().map(Timestamp::from_millis)
}
