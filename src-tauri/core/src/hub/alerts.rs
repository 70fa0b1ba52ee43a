//! Alerts: other people's, and the operator's own.

use std::sync::Arc;

use picket_cot::{Event, Now, view::Alert};

use super::{Declined, Hub, Ignored, Output, Record};
use crate::{
    Mode, Source,
    alerts::{Alerts, Standing},
    emergency::{Call, Emergency, EmergencyKind},
};

/// Twenty times any real alert. A thousand of them are kept, and stored.
pub(super) const MAX_ALERT_BYTES: usize = 16 * 1024;

impl Hub {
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
        self.emergency.as_ref().filter(|emergency| !emergency.is_over())
    }

    /// Raises the operator's alert, in place of any other. It needs neither a position nor a link.
    pub fn raise_emergency(&mut self, now: Now, kind: EmergencyKind) -> Result<(), Declined> {
        self.require_active()?;
        let earlier =
            self.emergency().map(|emergency| emergency.call).filter(|call| !call.cancelling);
        self.begin(
            now,
            Call { kind, raised: earlier.map_or(now.utc, |call| call.raised), cancelling: false },
        );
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
        let problem = match draft.finish() {
            Ok(event) => {
                let event = Arc::new(event);
                self.last_call = (!call.cancelling).then(|| event.clone());
                let taken = self.dispatch(now.instant, &event, &Source::operator(), None);
                let why = if self.policy.mode == Mode::Listen {
                    "Picket is in Listen"
                } else {
                    "no link is up"
                };
                (!taken).then(|| why.to_owned())
            }
            Err(cause) => Some(cause.to_string()),
        };
        if let Some((emergency, problem)) = self.emergency.as_mut().zip(problem) {
            emergency.stranded(problem);
        }
    }

    pub(super) fn handle_alert_sent(
        &mut self,
        now: Now,
        event: &Event,
        outcome: Result<Arc<str>, String>,
    ) {
        let is_cancel = matches!(Alert::read(event), Some(Alert::Cancelled { .. }));
        let is_own = event.uid() == Alert::uid_of(&self.operator.uid);
        // Word of the alert must not pass for word of its cancellation.
        let current = |emergency: &&mut Emergency| {
            is_own && !emergency.is_over() && emergency.call.cancelling == is_cancel
        };
        if let Some(emergency) = self.emergency.as_mut().filter(current) {
            emergency.handle_outcome(now.instant, outcome);
            if emergency.is_over() {
                self.store(Record::Emergency(None));
            }
        }
    }

    pub(super) fn take_alert(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<(), Ignored> {
        if event.size() > MAX_ALERT_BYTES {
            return Err(Ignored::AlertTooLarge);
        }
        // A device's own reports show what its clock now says, even if that has been set back.
        let sent = now.utc - source.delay;
        let clock = |device: Option<&str>| {
            device.map_or(sent, |uid| self.contacts.clock(now.instant, uid, sent))
        };
        match Alert::read(event) {
            Some(Alert::Cancelled { uids }) => {
                for uid in uids {
                    let ended = self.alerts.cancel(
                        uid,
                        Standing::new(event, source, sent),
                        clock(Alert::device_of(uid)),
                    )?;
                    self.outputs.extend(ended.map(Output::AlertCancelled));
                }
            }
            Some(Alert::Raised { sender, .. }) => {
                let news = self.alerts.raise(Standing::new(event, source, sent), clock(sender))?;
                self.outputs.extend(news.map(Output::AlertRaised));
            }
            None => {}
        }
        Ok(())
    }
}
