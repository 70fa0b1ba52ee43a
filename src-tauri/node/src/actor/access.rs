//! Makes the upstreams and the TAK listener follow the credentials that are stored.

use picket_cot::Now;

use super::{Actor, configs::party};
use crate::{
    api::{ListenerChoices, ListenerStatus},
    settings::{self, Edit, ListenerSettings},
};

impl Actor {
    pub(super) fn follow_access(&mut self, now: Now) {
        let granted = self.granted.borrow_and_update().clone();
        if let Some(problem) = &granted.settings_problem {
            self.notify(format!(
                "Upstreams stay as they were, since the settings cannot be read: {problem}"
            ));
        }
        let party = party(self.engine.router.operator(), &self.settings, None);
        for link in self.upstreams.follow(&granted, &party, &self.reporter) {
            self.engine.router.handle_link_down(now, link);
        }
        self.reconfigure(now);
    }

    /// Unlike other links, these two have no place in the window's bar to show a problem.
    pub(super) fn review_ports(&mut self) {
        let problems =
            [self.gateway.status().problem, self.listener.status.borrow().problem.clone()];
        let before = std::mem::replace(&mut self.port_problems, problems.clone());
        for ((name, problem), before) in
            ["The gateway ", "The TAK listener "].into_iter().zip(problems).zip(before)
        {
            if problem != before {
                self.notices.withdraw(&format!("{name}cannot"));
                problem.into_iter().for_each(|problem| self.notify(format!("{name}{problem}.")));
            }
        }
    }

    pub(super) fn set_listener(
        &mut self,
        ListenerChoices { tcp, tls }: ListenerChoices,
    ) -> Result<Vec<Edit>, String> {
        let read =
            |text: Option<String>| text.map(|text| settings::address(text.trim())).transpose();
        self.settings.listener = ListenerSettings { tcp: read(tcp)?, tls: read(tls)? };
        let ListenerChoices { tcp, tls } = self.listener_choices();
        Ok(vec![
            Edit::set_or_remove("tak_listener.tcp", tcp),
            Edit::set_or_remove("tak_listener.tls", tls),
        ])
    }

    pub(super) fn listener_status(&self) -> ListenerStatus {
        let granted = self.granted.borrow();
        ListenerStatus {
            choices: self.listener_choices(),
            link: self.listener.status.borrow().clone(),
            devices: granted.devices.issued(),
            problem: granted.listener_problem.clone(),
        }
    }

    fn listener_choices(&self) -> ListenerChoices {
        let ListenerSettings { tcp, tls } = self.settings.listener;
        ListenerChoices { tcp: tcp.map(|tcp| tcp.to_string()), tls: tls.map(|tls| tls.to_string()) }
    }
}
