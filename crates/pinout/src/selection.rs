//! Bits of ports as the user writes them: `name`, `name[3]`, `name[11:8]` or a list of these.

use super::video::{CHANNEL_ROLES, SYNC_ROLES};
use anyhow::{Context, Result, bail};
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};

const MAX_LISTED_PORTS: usize = 60;
const MAX_SELECTED_BITS: u32 = 1 << 16;

/// The bits that `text` names, most significant first.
pub fn select(text: &str, ports: &[Port]) -> Result<Vec<Bit>> {
    let mut bits = Vec::new();
    for item in text.trim().trim_matches(['{', '}']).split(',') {
        bits.extend(select_one(item.trim(), ports)?);
    }
    Ok(bits)
}

fn select_one(text: &str, ports: &[Port]) -> Result<Vec<Bit>> {
    // A name in a trace may itself hold brackets, as `lane[0].hsync` does.
    let (name, range) = find_port(text, ports).map_or(name_and_range(text), |_| (text, None));
    let Some(at) = find_port(name, ports) else {
        let all = list(ports.iter());
        bail!("there is no port `{name}`; the ports are {all}");
    };
    let port = &ports[at];
    if port.width > MAX_SELECTED_BITS {
        bail!("`{name}` has {} bits, too many for pins", port.width);
    }
    let Some(range) = range else {
        return Ok(Bit::all_of(at, ports));
    };
    let position = |index: &str| {
        let index = index.trim().parse().ok().with_context(|| {
            format!("cannot read `{text}`; write bits as {name}[3] or {name}[3:0]")
        })?;
        let position = port.position_of(index);
        position.with_context(|| format!("`{text}` is outside the port {}", declared(port)))
    };
    let (first, last) = range.split_once(':').unwrap_or((range, range));
    let (first, last) = (position(first)?, position(last)?);
    let bit = |position| Bit { port: at, position };
    let mut bits = Vec::from_iter((first.min(last)..=first.max(last)).map(bit));
    if first > last {
        bits.reverse();
    }
    Ok(bits)
}

/// `x` and `3:0` from `x[3:0]`.
pub(super) fn name_and_range(text: &str) -> (&str, Option<&str>) {
    let parts = text.strip_suffix(']').and_then(|t| t.rsplit_once('['));
    parts.map_or((text, None), |(name, range)| (name.trim(), Some(range)))
}

/// The port of exactly this name, or else of this name in another case.
/// As [`select`]. An inner module's port may have the name of one of the top's, so this way comes first.
pub fn select_by_way(text: &str, ports: &[Port], way: Direction) -> Result<Vec<Bit>> {
    let mut of_that_way = ports.to_vec();
    for port in of_that_way.iter_mut().filter(|port| port.direction != way) {
        port.name.clear();
    }
    select(text, &of_that_way).or_else(|_| select(text, ports))
}

pub(super) fn find_port(name: &str, ports: &[Port]) -> Option<usize> {
    let exact = ports.iter().position(|port| port.name == name);
    exact.or_else(|| ports.iter().position(|p| p.name.eq_ignore_ascii_case(name)))
}

fn declared(port: &Port) -> String {
    if port.width <= 1 {
        return port.name.clone();
    }
    let msb_index = port.index_at(port.width - 1);
    format!("{}[{msb_index}:{}]", port.name, port.lsb_index)
}

/// Ports with their ranges, for an error message.
pub fn list<'a>(mut ports: impl Iterator<Item = &'a Port>) -> String {
    let names = Vec::from_iter(ports.by_ref().take(MAX_LISTED_PORTS).map(declared));
    match ports.count() {
        0 if names.is_empty() => "none".to_owned(),
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// Which bits have which role, in the words that `--pin` takes.
pub fn describe(video: &VideoPins, ports: &[Port]) -> String {
    if let Some(mut lanes) = video.lanes {
        lanes.positive.reverse();
        return format!("tmds = {}", write_bits(&lanes.positive, ports));
    }
    let mut roles = Vec::new();
    for (role, sync) in SYNC_ROLES.iter().zip([video.hsync, video.vsync]) {
        roles.push(format!("{role} = {}", write_bits(sync.as_slice(), ports)));
    }
    if !video.is_of_a_sync_module() {
        for (role, bits) in CHANNEL_ROLES.iter().zip(&video.colour) {
            roles.push(format!("{role} = {}", write_bits(bits, ports)));
        }
    }
    let gate = match video.blank {
        Some(pin) if video.has_an_enable => ("de", Some(ActiveBit::new(pin.bit, true))),
        blank => ("blank", blank),
    };
    for (role, pin) in [gate, ("video-on", video.video_on)] {
        if let Some(ActiveBit { bit, active_high }) = pin {
            let mark = if active_high { "" } else { "!" };
            roles.push(format!("{role} = {mark}{}", bit.name(ports)));
        }
    }
    roles.join(", ")
}

/// In the words that `--pin` takes.
pub fn write_bits(bits: &[Bit], ports: &[Port]) -> String {
    if bits.is_empty() {
        return "none".to_owned();
    }
    let write_run = |run: &[Bit]| {
        let port = &ports[run[0].port];
        let is_in_order = run[0].position >= run[run.len() - 1].position;
        let index = |bit: &Bit| port.index_at(bit.position);
        match run {
            _ if is_in_order && run.len() == port.width as usize => port.name.clone(),
            [first, .., last] => format!("{}[{}:{}]", port.name, index(first), index(last)),
            _ => run[0].name(ports),
        }
    };
    let runs = bits.chunk_by(|a, b| a.port == b.port && a.position.abs_diff(b.position) == 1);
    runs.map(write_run).join(",")
}
