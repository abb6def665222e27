//! What a claim may say of a measure: a number, `[low, high]`, a name, or `{ not = value }`.

use itertools::Itertools;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use signal::Colour;
use std::fmt::{self, Display, Formatter};
use text::words::number;

/// Each name's hues, in degrees from red. Magenta is a purple too.
const HUES: [(&str, f64, f64); 8] = [
    ("red", -20.0, 15.0),
    ("orange", 15.0, 45.0),
    ("yellow", 45.0, 75.0),
    ("green", 75.0, 165.0),
    ("cyan", 165.0, 200.0),
    ("blue", 200.0, 260.0),
    ("magenta", 285.0, 340.0),
    ("purple", 260.0, 340.0),
];
pub(super) const CHANNELS: [&str; 3] = ["red", "green", "blue"];
/// The ranges of the brightest channel, for what has no hue. One pin of a DAC gives half of white.
const SHADES: [(&str, u8, u8); 3] = [
    ("black", 0, 0x0F),
    ("white", 0x80, 0xFF),
    ("grey", 0x10, 0xDF),
];

#[derive(Clone, Debug)]
pub(super) struct Value<T> {
    term: T,
    pub is_negated: bool,
}

impl<T> Value<T> {
    pub fn holds(&self, test: impl FnOnce(&T) -> bool) -> bool {
        test(&self.term) != self.is_negated
    }

    pub fn positive(&self) -> Option<&T> {
        (!self.is_negated).then_some(&self.term)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Value<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let written = toml::Value::deserialize(from)?;
        let table = written.as_table().filter(|table| table.len() == 1);
        let negated = table.and_then(|table| table.get("not"));
        let term = T::deserialize(negated.unwrap_or(&written).clone());
        Ok(Self {
            term: term.map_err(|error| Error::custom(error.message()))?,
            is_negated: negated.is_some(),
        })
    }
}

impl<T: Display> Display for Value<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let lead = if self.is_negated { "anything but " } else { "" };
        write!(f, "{lead}{}", self.term)
    }
}

/// Both ends are included.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) struct Amount(f64, f64);

impl TryFrom<toml::Value> for Amount {
    type Error = &'static str;

    fn try_from(written: toml::Value) -> Result<Self, Self::Error> {
        let ends = match written {
            toml::Value::Array(_) => written.try_into::<Vec<f64>>(),
            _ => written.try_into().map(|only| vec![only; 2]),
        };
        match ends.as_deref() {
            Ok(&[low, high]) if low <= high => Ok(Self(low, high)),
            _ => Err("this takes a number, `[low, high]` or `{ not = value }`"),
        }
    }
}

impl Display for Amount {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&[self.0, self.1].map(number).iter().dedup().join(" to "))
    }
}

impl Value<Amount> {
    /// `slack` is how far the measure may be from the truth.
    pub fn admits(&self, measure: impl Into<f64>, slack: f64) -> bool {
        let measure = measure.into();
        self.holds(|Amount(low, high)| (low - slack..=high + slack).contains(&measure))
    }

    /// The one whole number that it admits.
    pub fn only(&self) -> Option<i32> {
        let &Amount(low, high) = self.positive()?;
        (low == high && low.fract() == 0.0 && low.abs() < 1e5).then_some(low as i32)
    }
}

/// A hue by its name, or one colour.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Paint {
    Named(String),
    /// Only this one of red, green and blue is lit.
    Pure(usize),
    Exact(Colour),
}

impl TryFrom<String> for Paint {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        let written = written.trim().to_lowercase().replace("gray", "grey");
        let mut names = HUES.map(|it| it.0).into_iter().chain(SHADES.map(|it| it.0));
        let digits = written.strip_prefix('#').filter(|it| it.len() == 6);
        let exact = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let named = names
            .clone()
            .any(|name| name == written)
            .then(|| Self::Named(written.clone()));
        let pure = CHANNELS
            .iter()
            .position(|&name| written.strip_prefix("pure ") == Some(name));
        let paint = named
            .or(pure.map(Self::Pure))
            .or(exact.map(|value| Self::Exact(Colour(value))));
        let forms = "`#rrggbb`, pure red, pure green, pure blue";
        paint.ok_or_else(|| format!("a colour is {forms}, or one of {}", names.join(", ")))
    }
}

impl Display for Paint {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Pure(channel) => write!(f, "pure {}", CHANNELS[*channel]),
            Self::Exact(colour) => write!(f, "{colour}"),
        }
    }
}

impl Paint {
    /// `depth` is the bits that each channel of `colour` had on the pins.
    pub fn is(&self, colour: Colour, depth: [u32; 3]) -> bool {
        let top_bits =
            |of: Colour, channel: usize| of.channels()[channel] >> (8 - depth[channel].clamp(1, 8));
        match self {
            Self::Named(name) => names_of(colour).contains(&name.as_str()),
            Self::Pure(lit) => {
                (0..3).all(|channel| (top_bits(colour, channel) != 0) == (channel == *lit))
            }
            Self::Exact(wanted) => {
                (0..3).all(|channel| top_bits(*wanted, channel) == top_bits(colour, channel))
            }
        }
    }
}

/// The likeliest first. Every colour has one.
pub(super) fn names_of(colour: Colour) -> Vec<&'static str> {
    let channels = colour.channels();
    let (least, most) = channels
        .into_iter()
        .minmax()
        .into_option()
        .unwrap_or_default();
    if most < 0x10 || most - least < most / 4 {
        let shades = SHADES
            .iter()
            .filter(|(_, low, high)| (*low..=*high).contains(&most));
        return shades.map(|shade| shade.0).collect();
    }
    let top = channels
        .iter()
        .position(|&level| level == most)
        .unwrap_or(0);
    let lean = f64::from(channels[(top + 1) % 3]) - f64::from(channels[(top + 2) % 3]);
    let hue = 120.0 * top as f64 + 60.0 * lean / f64::from(most - least);
    let hue = if hue < -20.0 { hue + 360.0 } else { hue };
    let hues = HUES
        .iter()
        .filter(|(_, low, high)| (*low..*high).contains(&hue));
    hues.map(|hue| hue.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_a_hue_at_any_brightness_and_every_colour_has_one() {
        let name = |value| names_of(Colour(value))[0];
        let samples = [
            0x920000, 0x9292aa, 0x444444, 0xff8800, 0x929200, 0x000022, 0x9200aa,
        ];
        let names = [
            "red", "white", "grey", "orange", "yellow", "blue", "magenta",
        ];
        assert_eq!(samples.map(name), names);
        assert!((0..0x1000).all(|value| !names_of(Colour::rgb12(value)).is_empty()));
    }
}
