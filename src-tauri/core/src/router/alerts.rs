//! Alerts: other people's, and the operator's own.

use std::sync::Arc;

use picket_cot::{
    Event, Now, Timestamp,
    view::{Alert, Receipt, ReceiptKind},
};

use super::{CommandError, Ignored, Output, Record, Router};
use crate::{
    LinkId, Mode, Source,
    alerts::{AlertRecord, AlertState, Alerts},
    emergency::{Call, Carrier, Emergency, EmergencyKind},
    log::Confirmation,
    signature::is_picket,
};

/// About 20 times a real alert. Up to a thousand alerts are kept and stored.
const MAX_ALERT_BYTES: usize = 16 * 1024;

impl Router {
    /// Other people's alerts.
    pub fn alerts(&self) -> &Alerts {
        &self.alerts
    }

    /// Other people's alerts, to restore, acknowledge or dismiss them.
    pub fn alerts_mut(&mut self) -> &mut Alerts {
        &mut self.alerts
    }

    /// The operator's alert, until a link has carried its cancellation.
    pub fn emergency(&self) -> Option<&Emergency> {
        self.emergency.as_ref()
    }

    /// The links that have sent the operator's alert in the last seconds.
    pub fn emergency_carriers(&self, now: Now) -> Vec<Carrier> {
        let carrier = |(label, link): (&str, LinkId)| Carrier {
            label: label.into(),
            ack: self.profile(link).ack,
            has_listeners: self.contacts.is_anybody_on(now.instant, link),
        };
        self.emergency.iter().flat_map(Emergency::links).map(carrier).collect()
    }

    /// The devices that have received the operator's alert, each with whether its operator has
    /// acknowledged it.
    pub fn emergency_confirmations(&self) -> Vec<Confirmation> {
        self.emergency_id().map(|id| self.log.read(|tx| tx.confirmations(&id))).unwrap_or_default()
    }

    /// Silences another's alert. A Picket that raised it is told, once this one is Active.
    pub fn acknowledge_alert(&mut self, now: Now, uid: &str) {
        let sounding = self.alerts.get(uid).filter(|alert| alert.state == AlertState::Sounding);
        if let Some(event) = sounding.map(|alert| alert.event.clone()) {
            self.alerts.acknowledge(uid);
            self.confirm_alert(now, &event, ReceiptKind::Read);
        }
    }

    /// The id of the operator's alert in receipts.
    pub(super) fn emergency_id(&self) -> Option<String> {
        let Call { kind, raised, .. } = self.emergency.as_ref()?.call;
        Some(receipt_id(&Alert::uid_of(&self.operator.uid), kind.alert_type().cot_type, raised))
    }

    /// Raises the operator's alert, in place of any other. It needs neither a position nor a link.
    pub fn raise_emergency(&mut self, now: Now, kind: EmergencyKind) -> Result<(), CommandError> {
        self.require_active()?;
        let earlier =
            self.emergency().map(|emergency| emergency.call).filter(|call| !call.cancelling);
        self.begin(
            now,
            Call { kind, raised: earlier.map_or(now.utc, |call| call.raised), cancelling: false },
        );
        // The alert sounds again for everyone, even if it had this kind before.
        if let Some(id) =
            self.emergency_id().filter(|_| earlier.is_some_and(|call| call.kind != kind))
        {
            self.log.write(|tx| tx.forget_confirmations(&id));
        }
        Ok(())
    }

    /// Stops the operator's alert, and tells everyone as soon as a link allows.
    pub fn cancel_emergency(&mut self, now: Now) {
        if let Some(call) = self.emergency().map(|emergency| emergency.call) {
            self.begin(now, Call { cancelling: true, ..call });
        }
    }

    /// Carries on with an alert that was stored.
    pub fn restore_emergency(&mut self, now: Now, call: Call) {
        self.emergency = Some(Emergency::new(now.instant, call));
    }

    /// Resumes from the operator's last alert or cancellation, which the last run logged.
    pub(super) fn finish_call(&mut self, now: Now, event: &Event) {
        let kind = EmergencyKind::ALL
            .into_iter()
            .find(|kind| kind.alert_type().cot_type == event.cot_type());
        match kind.zip(raised_at(event)) {
            Some((kind, raised)) => self.begin(now, Call { kind, raised, cancelling: false }),
            None => self.cancel_emergency(now),
        }
    }

    fn begin(&mut self, now: Now, call: Call) {
        self.last_call = None;
        self.store(Record::Emergency(Some(call)));
        self.restore_emergency(now, call);
    }

    pub(super) fn repeat_emergency(&mut self, now: Now) {
        let due = self
            .emergency
            .as_mut()
            .and_then(|emergency| emergency.poll(now.instant).then_some(emergency.call));
        let Some(call) = due else { return };
        let is_listening = self.policy.mode == Mode::Listen;
        // In Listen a cancellation is logged once, so that it replaces the alert that waits there.
        let is_first = self.emergency.as_ref().is_some_and(|emergency| emergency.problem.is_none());
        let is_logged = !is_listening || (call.cancelling && is_first);
        let time = self.stamp(now);
        let from = self.operator.presence();
        let draft = if call.cancelling {
            Alert::draft_cancel(&from, time)
        } else {
            let caveat = self.operator.fix.and_then(|fix| fix.caveat());
            call.kind
                .alert_type()
                .draft(&self.operator.last_known(), call.raised, time)
                .with_all(caveat)
        };
        let problem = match self.sign(draft, Some(call.raised)) {
            Ok(event) => {
                self.last_call = (!call.cancelling).then(|| event.clone());
                let taken = is_logged && self.publish(now, &event, &[]);
                let why = if is_listening { "Picket is in Listen" } else { "no link is up" };
                (!taken).then(|| why.to_owned())
            }
            Err(cause) => Some(cause.to_string()),
        };
        if let Some((emergency, problem)) = self.emergency.as_mut().zip(problem) {
            emergency.set_unsent(problem);
        }
    }

    pub(super) fn handle_alert_sent(
        &mut self,
        link: Option<LinkId>,
        event: &Event,
        outcome: Result<Arc<str>, String>,
    ) {
        let is_cancel = matches!(Alert::read(event), Some(Alert::Cancelled { .. }));
        let is_own = event.uid() == Alert::uid_of(&self.operator.uid);
        // A send result for the alert must not count for its cancellation.
        let current = |emergency: &&mut Emergency| is_own && emergency.call.cancelling == is_cancel;
        match self.emergency.as_mut().filter(current) {
            // The other links get the cancellation from the log.
            Some(_) if is_cancel && outcome.is_ok() => {
                self.emergency = None;
                self.store(Record::Emergency(None));
            }
            Some(emergency) => emergency.handle_outcome(link, outcome),
            None => {}
        }
    }

    /// Takes an alert or a cancellation that is the latest event for the alerts `uids`.
    pub(super) fn take_alert<'a>(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        (source, signed): (&Source, bool),
        uids: impl Iterator<Item = &'a str>,
    ) -> Result<(), Ignored> {
        if event.size() > MAX_ALERT_BYTES {
            return Err(Ignored::AlertTooLarge);
        }
        let record = AlertRecord::new(event, source, now.utc - source.delay);
        if record.is_cancellation() {
            let ended = uids.filter_map(|uid| self.alerts.cancel(uid, record.clone(), signed));
            self.outputs.extend(ended.map(Output::AlertCancelled));
        } else if let Some(raised) = self.alerts.raise(record, signed)? {
            self.outputs.push_back(Output::AlertRaised(raised));
            self.confirm_alert(now, event, ReceiptKind::Delivered);
        }
        Ok(())
    }

    /// Only a Picket says when its alert began, and has a use for a receipt.
    fn confirm_alert(&mut self, now: Now, event: &Event, kind: ReceiptKind) {
        let caller = Alert::device_of(event.uid()).filter(|uid| is_picket(uid));
        if let Some((caller, raised)) = caller.zip(raised_at(event)) {
            let message_id = receipt_id(event.uid(), event.cot_type(), raised);
            self.send_receipt(now, &self.party(now, caller), &Receipt { message_id, kind });
        }
    }
}

fn raised_at(alert: &Event) -> Option<Timestamp> {
    Timestamp::parse(alert.detail("link")?.value("production_time")?)
}

/// An alert is confirmed as a message is, under an id that its repeats share.
fn receipt_id(uid: &str, cot_type: &str, raised: Timestamp) -> String {
    format!("{uid}/{cot_type}/{}", raised.millis())
}
