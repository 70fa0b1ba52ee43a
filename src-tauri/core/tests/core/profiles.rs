//! A link that the router knows only by its profile.

use picket_core::{
    Ack, Budget, LinkId, LinkProfile, Mode, Output, Trust,
    chat::{Room, RoomId},
    emergency::EmergencyKind,
};

use crate::support::*;

fn with_radio(budget: Option<Budget>) -> (Bench, LinkId) {
    let (mut bench, radio) = (Bench::new(Mode::Active), LinkId::named("radio"));
    let mut profile = LinkProfile::new(Trust::Open);
    profile.budget = budget;
    bench.router.declare_link(bench.now, radio, profile, ("radio", None));
    bench.router.handle_link_up(bench.now, radio);
    (bench, radio)
}

fn say(bench: &mut Bench, id: &str) {
    let room = Room { id: RoomId::All, name: String::new(), members: Vec::new() };
    bench.router.send_chat(bench.now, id, room, "hello").unwrap();
}

#[test]
fn a_budget_paces_the_operators_chat_but_not_an_alert() {
    let (mut bench, _) = with_radio(Some(Budget::per_minute(6, 1)));
    bench.router.handle_link_down(bench.now, LinkId::Lan);
    ["1", "2", "3", "4", "5"].iter().for_each(|id| say(&mut bench, id));
    bench.run_until(15);
    bench.router.raise_emergency(bench.now, EmergencyKind::NineOneOne).unwrap();
    bench.run_until(45);
    assert_eq!(bench.times_sent("b-t-f"), [0, 0, 10, 20, 30]);
    assert_eq!(bench.times_sent("b-a-o-tbl")[..3], [15, 20, 25]);
    assert_eq!(bench.times_sent("a-f-G-U-C"), [40], "only the newest position has waited");
}

#[test]
fn one_links_outcome_does_not_answer_for_another() {
    let (mut bench, radio) = with_radio(None);
    say(&mut bench, "1");
    let mut radio_sends = 0;
    for second in 0..20 {
        let now = bench.now + seconds(second);
        bench.router.handle_timeout(now);
        while let Some(output) = bench.router.poll_output() {
            match output {
                Output::Transmit(_, outbound) if !outbound.event.is_urgent() => {}
                Output::Transmit(link, _) if link == radio => radio_sends += 1,
                Output::Transmit(link, outbound) => {
                    bench.router.handle_outcome(now, link, &outbound.event, None, Ok("LAN".into()))
                }
                _ => {}
            }
        }
    }
    assert_eq!(radio_sends, 2, "the radio never answered, so it gets the message again");
}

#[test]
fn a_carrier_of_the_alert_says_what_it_proves_and_whether_anybody_is_there() {
    let mut bench = Bench::new(Mode::Active);
    bench.router.raise_emergency(bench.now, EmergencyKind::NineOneOne).unwrap();
    let evidence = |bench: &Bench| {
        let carriers = bench.router.emergency_carriers(bench.now).into_iter();
        carriers.map(|carrier| (carrier.ack, carrier.has_listeners)).collect::<Vec<_>>()
    };
    assert_eq!(evidence(bench.run_until(1)), [(Ack::Transmitted, false)]);
    bench.meet("k", "Cyan");
    assert_eq!(evidence(bench.run_until(60)), [(Ack::Transmitted, true)]);
    assert_eq!(evidence(bench.run_until(62)), [(Ack::Transmitted, false)]);
}
