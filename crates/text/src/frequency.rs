//! Frequencies as people write them.

use anyhow::{Result, bail, ensure};

/// Hertz from `100MHz`, `25.175 mhz` or `50e6`.
pub fn parse_frequency(text: &str) -> Result<f64> {
    let lower = text.trim().to_ascii_lowercase().replace('_', "");
    let number = lower.trim_end_matches(char::is_alphabetic);
    let unit = &lower[number.len()..];
    let (Ok(value), Some(scale)) = (number.trim().parse::<f64>(), hertz_in(unit)) else {
        bail!("`{text}` is not a frequency; write it like 100MHz, 25.175MHz or 50e6");
    };
    ensure!(
        is_plausible(value * scale),
        "a clock of `{text}` is outside 1 kHz to 10 GHz; \
         a number alone is in hertz, so give the unit, as in 100MHz"
    );
    Ok(value * scale)
}

/// Hertz in a lower-case unit.
pub fn hertz_in(unit: &str) -> Option<f64> {
    match unit {
        "" | "hz" => Some(1.0),
        "k" | "khz" => Some(1e3),
        "m" | "mhz" => Some(1e6),
        "g" | "ghz" => Some(1e9),
        _ => None,
    }
}

pub fn is_plausible(hz: f64) -> bool {
    (1e3..=1e10).contains(&hz)
}

pub fn megahertz(hz: f64) -> String {
    format!("{} MHz", (hz / 1e3).round() / 1e3)
}

#[cfg(test)]
mod tests {
    use super::parse_frequency;

    #[test]
    fn units_are_optional_and_of_any_case() {
        for (text, hz) in [("100MHz", 1e8), ("25.175 mhz", 25.175e6), ("50e6", 5e7)] {
            assert!((parse_frequency(text).unwrap() - hz).abs() < 1e-3, "{text}");
        }
    }

    #[test]
    fn anything_else_is_shown_an_example() {
        for text in [
            "", "fast", "100", "-5MHz", "0Hz", "inf", "NaN", "10ns", "1e99", "5 µHz",
        ] {
            let error = parse_frequency(text).unwrap_err().to_string();
            assert!(error.contains("100MHz"), "{error}");
        }
    }
}
