//! Compares what the laptops, their phones and the server's user show with the model.

use std::collections::BTreeSet;

use picket_core::{chat::Delivery, picture::CLOCK_TOLERANCE};
use picket_cot::view::Alert;

use super::{
    laptop::MAX_HOPS,
    model::{Act, Failure, Kind, View, Who},
    world::World,
};

impl World {
    /// Call it when every group has been together for long enough.
    pub(super) fn judge(&mut self) -> Result<(), Failure> {
        for laptop in self.running() {
            self.model.settle(&self.group_of(laptop).into_keys().collect::<Vec<_>>());
        }
        let views: Vec<_> = self
            .running()
            .into_iter()
            .map(|laptop| (laptop, self.laptops[laptop].view()))
            .collect();
        for (laptop, view) in &views {
            self.tally.views_judged += 1;
            self.model.judge(*laptop, view)?;
            let group = self.group_of(*laptop);
            for (other, theirs) in views.iter().filter(|(other, _)| group.contains_key(other)) {
                self.judge_agreement([(*laptop, view), (*other, theirs)])?;
            }
            self.judge_alerts(*laptop)?;
            self.judge_positions(*laptop)?;
            self.judge_server(*laptop)?;
        }
        Ok(())
    }

    /// Call it once all laptops have been together, and with the server.
    pub(super) fn judge_end(&self) -> Result<(), Failure> {
        let chats: Vec<_> = self.laptops.iter().map(|laptop| laptop.view().chat).collect();
        for act in &self.model.acts {
            let readers =
                self.running().into_iter().filter(|laptop| act.is_chat_of(Who::Operator(*laptop)));
            let has_it: BTreeSet<_> =
                readers.map(|laptop| chats[laptop].contains(&act.label)).collect();
            if has_it.len() > 1 {
                return Err(format!("only some show {act:?}"));
            }
        }
        self.running().into_iter().try_for_each(|laptop| {
            self.judge_privacy(laptop)?;
            self.judge_confirmations(laptop)
        })
    }

    /// Two bridges that the server joins, and the mesh does not.
    pub(super) fn bridges_apart(&self) -> Option<[usize; 2]> {
        let bridges: Vec<_> = self.server.connections.keys().copied().collect();
        bridges
            .try_into()
            .ok()
            .filter(|[one, other]: &[usize; 2]| !self.group_of(*one).contains_key(other))
    }

    /// A direct message reaches its addressee through the server, if each is near one of `bridges`.
    pub(super) fn judge_across_server(&self, bridges: [usize; 2]) -> Result<(), Failure> {
        let [near_one, near_other] = bridges.map(|bridge| self.group_of(bridge));
        let is_near = |(_, hops): &(&usize, &u8)| **hops <= MAX_HOPS;
        for (one, _) in near_one.iter().filter(is_near) {
            for (from, to) in near_other
                .iter()
                .filter(is_near)
                .flat_map(|(other, _)| [(*one, *other), (*other, *one)])
            {
                // While a Picket's signed alert stands, the mesh takes no bridge's word on where it is.
                let alert = Alert::uid_of(&self.laptops[to].operator.uid);
                let is_its_call = |(_, act): &(_, &Act)| matches!(&act.kind, Kind::Change(change) if change.subject == alert);
                let last_word = self.model.must_have(from).filter(is_its_call).last();
                let is_calling = last_word.is_some_and(
                    |(_, act)| matches!(&act.kind, Kind::Change(change) if !change.removes),
                );
                if is_calling || !self.model.is_certain(from, &alert) {
                    continue;
                }
                let chat = self.laptops[to].view().chat;
                let is_direct = |act: &&Act| matches!(&act.kind, Kind::Chat(Some(all)) if *all == [Who::Operator(to)]);
                let written = self
                    .model
                    .must_have(from)
                    .map(|(_, act)| act)
                    .filter(|act| act.author == Who::Operator(from));
                if let Some(act) = written.filter(is_direct).find(|act| !chat.contains(&act.label))
                {
                    return Err(format!("the server did not carry {act:?}"));
                }
            }
        }
        Ok(())
    }

    /// An older position never replaces a newer one.
    pub(super) fn judge_movement(&mut self, laptop: usize) -> Result<(), Failure> {
        let uids: Vec<_> = self.laptops.iter().map(|other| other.operator.uid.clone()).collect();
        let process = self.laptops[laptop].running();
        for (other, uid) in uids.into_iter().enumerate() {
            let shown =
                process.engine.router.picture().find(&uid).and_then(|entity| entity.position());
            match shown {
                Some(shown)
                    if process.latitudes.insert(uid.clone(), shown.lat) > Some(shown.lat) =>
                {
                    return Err(format!("laptop {laptop} moved {other} back to an old position"));
                }
                Some(_) => {}
                None => _ = process.latitudes.remove(&uid),
            }
        }
        Ok(())
    }

    /// No message says that it has got further than it has. With `is_final`, none says less.
    pub(super) fn judge_states(&self, is_final: bool) -> Result<(), Failure> {
        for laptop in self.running() {
            for message in self.laptops[laptop].messages() {
                let act = &self.model.acts[self.model.find(&message.text).unwrap()];
                let (Some(progress), Kind::Chat(Some(to))) = (message.progress, &act.kind) else {
                    continue;
                };
                let has_it = |who: &Who| match who {
                    Who::Operator(other) if self.laptops[*other].process.is_none() => true,
                    Who::Operator(other) => self.laptops[*other].view().chat.contains(&act.label),
                    Who::Phone(_) | Who::ServerUser => self.server.user.heard.contains(&act.label),
                };
                let is_delivered = progress.delivery >= Delivery::Delivered;
                // The server keeps nothing, so its user's receipt can be lost.
                let is_due = is_final && !to.contains(&Who::ServerUser);
                if (is_delivered && !to.iter().all(has_it)) || (is_due && !is_delivered) {
                    return Err(format!("{act:?} is shown as {progress:?}"));
                }
            }
        }
        Ok(())
    }

    /// Rule 1: two laptops that have shared everything show the same.
    fn judge_agreement(
        &self,
        [(one, ours), (other, theirs)]: [(usize, &View); 2],
    ) -> Result<(), Failure> {
        // A bridge does not pass on a server's word that would end a Picket's signed alert.
        let is_shared = |subject: &&String| {
            !subject.starts_with("PICKET-") || self.model.is_certain(one, subject)
        };
        let mut subjects = ours.picture.keys().chain(theirs.picture.keys()).filter(is_shared);
        subjects.try_for_each(|subject| {
            match [ours, theirs].map(|view| view.picture.get(subject)) {
                [ours, theirs] if ours == theirs => Ok(()),
                shown => Err(format!("laptops {one} and {other} show {shown:?} for {subject}")),
            }
        })
    }

    /// Each call for help that stands was announced, and none twice. Nor was a phone sent chat twice.
    fn judge_alerts(&self, number: usize) -> Result<(), Failure> {
        let laptop = &self.laptops[number];
        let own = Alert::uid_of(&laptop.operator.uid);
        let is_call = |subject: &String| Alert::device_of(subject).is_some() && *subject != own;
        let active = laptop.view().picture.into_iter().filter(|(subject, _)| is_call(subject));
        for label in active.map(|(_, label)| label).chain(laptop.announced.clone()) {
            let times = laptop.announced.iter().filter(|announced| **announced == label).count();
            if times != 1 {
                return Err(format!("laptop {number} announced {label} {times} times"));
            }
        }
        let heard = |act: &Act| {
            laptop
                .phone
                .iter()
                .flat_map(|phone| &phone.heard)
                .filter(|text| **text == act.label)
                .count()
        };
        let allowed = |act: &Act| usize::from(act.is_chat_of(Who::Phone(number)));
        let mut chat = self.model.acts.iter().filter(|act| matches!(act.kind, Kind::Chat(_)));
        chat.find(|act| heard(act) > allowed(act))
            .map_or(Ok(()), |act| Err(format!("phone {number} got {act:?} {} times", heard(act))))
    }

    /// Rule 4: whatever its clock says, a device appears, moves, and is flagged if that is wrong.
    fn judge_positions(&self, number: usize) -> Result<(), Failure> {
        let laptop = &self.laptops[number];
        let picture = laptop.process.as_ref().unwrap().engine.router.picture();
        for (other, _) in
            self.group_of(number).into_iter().filter(|(_, hops)| (1..=MAX_HOPS).contains(hops))
        {
            let truth = &self.laptops[other];
            let is_wrong = truth.skew.abs_diff(laptop.skew) > CLOCK_TOLERANCE.as_millis() as u64;
            let live = picture.find(&truth.operator.uid).filter(|entity| entity.is_live());
            let shown = live.map(|entity| (entity.position(), entity.clock_offset().is_some()));
            let is_near =
                |at: picket_core::LatLon| at.way_to(truth.operator.position.unwrap()).metres < 1.0;
            if !matches!(shown, Some((Some(at), is_flagged)) if is_near(at) && is_flagged == is_wrong)
            {
                return Err(format!(
                    "laptop {number} shows {other} as {shown:?}, not at {:?}",
                    truth.operator.position
                ));
            }
        }
        Ok(())
    }

    /// The server's user has the chat and the active alerts that a connected bridge has.
    fn judge_server(&self, laptop: usize) -> Result<(), Failure> {
        if !self.server.connections.contains_key(&laptop) {
            return Ok(());
        }
        let picture = self.laptops[laptop].view().picture;
        let is_standing = |act: &Act| {
            picture
                .iter()
                .any(|(subject, label)| Alert::device_of(subject).is_some() && *label == act.label)
        };
        let mut due = (self.model.must_have(laptop).map(|(_, act)| act)).filter(|act| {
            act.author != Who::ServerUser && (act.is_chat_of(Who::ServerUser) || is_standing(act))
        });
        due.find(|act| !self.server.user.heard.contains(&act.label))
            .map_or(Ok(()), |act| Err(format!("bridge {laptop} has not sent up {act:?}")))
    }

    /// A carrier never stores other people's messages in the clear.
    fn judge_privacy(&self, laptop: usize) -> Result<(), Failure> {
        let disk = self.laptops[laptop].legible_chat();
        let is_private = |act: &&Act| {
            matches!(act.kind, Kind::Chat(_)) && !act.is_chat_of(Who::Operator(laptop))
        };
        let mut private = self.model.acts.iter().filter(is_private);
        private
            .find(|act| disk.contains(&act.label))
            .map_or(Ok(()), |act| Err(format!("laptop {laptop} has {act:?} on its disk")))
    }

    /// Somebody who is calling for help sees that every other laptop has the alert.
    fn judge_confirmations(&self, number: usize) -> Result<(), Failure> {
        let router = &self.laptops[number].process.as_ref().unwrap().engine.router;
        let confirmed: BTreeSet<_> =
            router.emergency_confirmations().into_iter().filter_map(|it| it.callsign).collect();
        let others = self.laptops.iter().map(|laptop| laptop.operator.callsign.clone());
        let others = others.filter(|callsign| *callsign != router.operator().callsign).collect();
        match router.emergency() {
            Some(_) if confirmed != others => {
                Err(format!("laptop {number}'s alert is confirmed by {confirmed:?}"))
            }
            _ => Ok(()),
        }
    }
}
