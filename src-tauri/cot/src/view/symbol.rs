//! CoT types as MIL-STD-2525 symbol codes, and in words.

use crate::Event;

const SIDC_LENGTH: usize = 15;

impl Event {
    /// The 2525 symbol code of an atom (`a-…`): the one it names, or else that of its type.
    pub fn sidc(&self) -> Option<String> {
        let (affiliation, dimension, functions) = self.atom()?;
        let named = ["__milsym", "__milicon"].into_iter().find_map(|name| {
            let code = self.detail(name)?.value("id")?;
            let legible =
                code.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-*".contains(&byte));
            (legible && (10..=30).contains(&code.len())).then(|| code.to_ascii_uppercase())
        });
        named.or_else(|| {
            let installation = dimension == 'G' && functions.starts_with('I');
            let modifier = if installation { "H" } else { "" };
            let code = format!("S{affiliation}{dimension}P{functions:-<6}{modifier}");
            Some(format!("{code:-<SIDC_LENGTH$}"))
        })
    }

    /// The type in words, such as `Hostile aircraft` or `Route`.
    pub fn description(&self) -> String {
        if let Some((affiliation, dimension, functions)) = self.atom() {
            return format!("{} {}", side(affiliation), thing(dimension, &functions));
        }
        const NAMES: [(&str, &str); 19] = [
            ("b-m-r", "Route"),
            ("b-m-p-w", "Waypoint"),
            ("b-m-p-s-m", "Spot marker"),
            ("b-m-p-s-p", "Sensor point"),
            ("b-m-p", "Point"),
            ("b-r-f-h-c", "CASEVAC"),
            ("b-i-v", "Video feed"),
            ("b-i", "Image"),
            ("b-a", "Alarm"),
            ("b-d", "Detection"),
            ("u-d-c-c", "Circle"),
            ("u-d-c-e", "Ellipse"),
            ("u-d-r", "Rectangle"),
            ("u-d-p", "Polygon"),
            ("u-d-f-m", "Freehand drawing"),
            ("u-d", "Drawing"),
            ("u-rb-a", "Range line"),
            ("u-r-b-bullseye", "Bullseye"),
            ("u-r-b-c-c", "Range rings"),
        ];
        let known = NAMES.into_iter().find(|(branch, _)| self.is_a(branch));
        known.map_or(self.cot_type(), |(_, name)| name).to_owned()
    }

    /// The affiliation, dimension and function letters of an atom, as 2525 writes them.
    fn atom(&self) -> Option<(char, char, String)> {
        let mut parts = self.cot_type().split('-');
        parts.next().filter(|root| *root == "a")?;
        let mut letters = parts.map_while(|part| part.parse::<char>().ok());
        let affiliation = letters.next().map(|letter| letter.to_ascii_uppercase());
        let dimension = letters.next().map(|letter| letter.to_ascii_uppercase());
        // Lower-case letters are CoT's own additions, which 2525 does not draw.
        let functions = letters.take_while(|letter| matches!(letter, 'A'..='Z' | '0'..='9'));
        Some((
            affiliation.filter(|letter| "PUAFNSHJK".contains(*letter)).unwrap_or('U'),
            dimension.filter(|letter| "PAGSUF".contains(*letter)).unwrap_or('Z'),
            functions.take(6).collect(),
        ))
    }
}

fn side(affiliation: char) -> &'static str {
    match affiliation {
        'F' => "Friendly",
        'A' => "Assumed friendly",
        'H' => "Hostile",
        'S' => "Suspect",
        'J' => "Exercise suspect",
        'K' => "Exercise hostile",
        'N' => "Neutral",
        'P' => "Pending",
        _ => "Unknown",
    }
}

fn thing(dimension: char, functions: &str) -> &'static str {
    match (dimension, functions.as_bytes()) {
        ('A', [_, _, b'Q', ..]) => "drone",
        ('A', [b'M' | b'C', b'H', ..]) => "helicopter",
        ('A', _) => "aircraft",
        ('G', [b'E', b'V', ..]) => "vehicle",
        ('G', [b'E', ..]) => "equipment",
        ('G', [b'I', ..]) => "installation",
        ('G', [b'U', ..]) | ('F', _) => "unit",
        ('G', _) => "ground",
        ('S', _) => "vessel",
        ('U', _) => "submarine",
        ('P', _) => "spacecraft",
        _ => "object",
    }
}
