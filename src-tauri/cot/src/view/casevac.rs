//! A CASEVAC request, as the nine lines that are read over the radio.

use crate::{Element, Event};

/// In the order of their codes. ATAK sends the index; others send the letter or the word.
const SECURITY: [(&str, &str); 4] = [
    ("N", "No enemy troops in area"),
    ("P", "Possible enemy troops in area"),
    ("E", "Enemy troops in area; approach with caution"),
    ("X", "Enemy troops in area; armed escort required"),
];
const MARKING: [(&str, &str); 5] = [
    ("A", "Panels"),
    ("B", "Pyrotechnic signal"),
    ("C", "Smoke signal"),
    ("D", "None"),
    ("E", "Other"),
];

const PRECEDENCE: Fields<'_> = &[
    ("urgent", "urgent"),
    ("urgent_surgical", "urgent surgical"),
    ("priority", "priority"),
    ("routine", "routine"),
    ("convenience", "convenience"),
];
const EQUIPMENT: Fields<'_> = &[
    ("equipment_none", "None"),
    ("hoist", "Hoist"),
    ("extraction_equipment", "Extraction equipment"),
    ("ventilator", "Ventilator"),
    ("blood", "Blood"),
    ("equipment_other", "Other"),
];
const NATIONALITY: Fields<'_> = &[
    ("us_military", "US military"),
    ("us_civilian", "US civilian"),
    ("nonus_military", "non-US military"),
    ("non_us_military", "non-US military"),
    ("nonus_civilian", "non-US civilian"),
    ("non_us_civilian", "non-US civilian"),
    ("epw", "prisoner of war"),
    ("child", "child"),
];
const TERRAIN: Fields<'_> = &[
    ("terrain_none", "No hazard"),
    ("terrain_slope", "Sloping"),
    ("terrain_rough", "Rough"),
    ("terrain_loose", "Loose sand or dirt"),
    ("terrain_trees", "Trees"),
    ("terrain_wires", "Wires"),
    ("terrain_other", "Other"),
];
const SITE: Fields<'_> = &[
    ("terrain_slope_dir", "Slope toward: "),
    ("terrain_other_detail", ""),
    ("obstacles", "Obstacles: "),
    ("winds_are_from", "Wind from: "),
];
const MARKS: Fields<'_> = &[
    ("hlz_other", ""),
    ("marked_by", "Marked by: "),
    ("zone_prot_marker", "Zone marker: "),
    ("hlz_remarks", ""),
];
const FORCES: Fields<'_> = &[("enemy", "Enemy: "), ("friendlies", "Friendlies: ")];

/// A request to evacuate casualties. Each line is a list of what was given, which may be nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Casevac {
    /// The request's own name.
    pub title: Option<String>,
    /// Lines 2 to 9, each with its heading. Line 1 is the event's position.
    pub lines: [(&'static str, Vec<String>); 8],
    /// Remarks, then a report for each patient.
    pub notes: Vec<String>,
}

impl Casevac {
    /// The request that `event` holds, if any.
    pub fn read(event: &Event) -> Option<Self> {
        let form = event.detail("_medevac_")?;
        // A frequency of zero is the form's way of leaving it out.
        let frequency = form.value("freq").filter(|_| form.number("freq") != Some(0.0));
        let radio = [
            event.callsign().map(str::to_owned),
            frequency.map(|frequency| format!("Frequency {frequency}")),
        ];
        let patients = form.descendants().filter(|element| element.name() == "zMist").map(patient);
        Some(Self {
            title: form.value("title").map(str::to_owned),
            lines: [
                ("Callsign and frequency", radio.into_iter().flatten().collect()),
                ("Patients by precedence", counts(form, PRECEDENCE).collect()),
                (
                    "Special equipment",
                    flags(form, EQUIPMENT)
                        .chain(texts(form, &[("equipment_detail", "")]))
                        .collect(),
                ),
                (
                    "Patients by type",
                    counts(form, &[("litter", "litter"), ("ambulatory", "ambulatory")]).collect(),
                ),
                (
                    "Security at the site",
                    coded(form, "security", &SECURITY).chain(texts(form, FORCES)).collect(),
                ),
                (
                    "Marking of the site",
                    coded(form, "hlz_marking", &MARKING).chain(texts(form, MARKS)).collect(),
                ),
                ("Patient nationality", counts(form, NATIONALITY).collect()),
                ("Terrain and obstacles", flags(form, TERRAIN).chain(texts(form, SITE)).collect()),
            ],
            notes: texts(form, &[("medline_remarks", "")]).chain(patients).collect(),
        })
    }
}

/// Attributes, each with its words.
type Fields<'a> = &'a [(&'a str, &'a str)];

fn counts(form: Element<'_>, fields: Fields<'_>) -> impl Iterator<Item = String> {
    fields.iter().filter_map(move |(name, words)| {
        form.value(name).filter(|count| *count != "0").map(|count| format!("{count} {words}"))
    })
}

fn flags(form: Element<'_>, fields: Fields<'_>) -> impl Iterator<Item = String> {
    fields.iter().filter(move |(name, _)| form.flag(name)).map(|(_, words)| (*words).to_owned())
}

fn texts(form: Element<'_>, fields: Fields<'_>) -> impl Iterator<Item = String> {
    fields.iter().filter_map(move |(name, words)| Some(format!("{words}{}", form.value(name)?)))
}

fn coded(form: Element<'_>, name: &str, table: Fields<'_>) -> impl Iterator<Item = String> {
    let spelt = form.value(name).map(|value| {
        let by_index = value.parse().ok().and_then(|index: usize| table.get(index));
        let known = by_index.or_else(|| table.iter().find(|(letter, _)| *letter == value));
        known.map_or_else(|| value.to_owned(), |(letter, words)| format!("{letter}: {words}"))
    });
    spelt.into_iter()
}

fn patient(report: Element<'_>) -> String {
    let parts = [
        ("title", ""),
        ("z", "Zap: "),
        ("m", "Mechanism: "),
        ("i", "Injury: "),
        ("s", "Signs: "),
        ("t", "Treatment: "),
    ];
    texts(report, &parts).collect::<Vec<_>>().join("; ")
}
