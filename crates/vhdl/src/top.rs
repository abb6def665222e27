//! The generics and the ports of the entity that is converted.

use crate::netlist::Module;
use crate::source::{Interface, Object, Syntax};
use crate::{Request, data_files};
use anyhow::{Result, bail};
use hdl::outline::unescaped;
use itertools::Itertools;
use ports::Port;

/// The options that have GHDL set the generics.
pub fn generic_options(request: &Request, entity: Interface) -> Result<Vec<String>> {
    let syntax = entity.syntax;
    let own = Vec::from_iter(entity.generics().map(|it| syntax.spelling(it.name)));
    let mut options = Vec::new();
    for (name, value) in request.generics {
        if !own.iter().any(|own| own.eq_ignore_ascii_case(name)) {
            let known = own.join(", ");
            let known = if known.is_empty() { "none" } else { &known };
            bail!("`{}` has no generic `{name}`; it has {known}", request.top);
        }
        let value = value.trim_matches('"');
        let copy = data_files::copy(value, request.files[0].path, request)?;
        options.push(format!("-g{name}={}", copy.as_deref().unwrap_or(value)));
    }
    Ok(options)
}

/// A record gives a port for each of its fields, such as `rgb_r` for `rgb.r`.
pub fn ports(entity: Interface, top: &Module) -> Result<Vec<Port>> {
    let mut ports = Vec::new();
    for declared in entity.ports() {
        let record = format!("{}.", declared.key);
        let mut names = top.ports().map(|(name, _)| name).collect_vec();
        names.retain(|name| name.to_lowercase().starts_with(&record));
        if names.is_empty() {
            names.push(unescaped(entity.syntax.spelling(declared.name)));
        }
        for name in names {
            ports.push(port(entity.syntax, name, declared, top)?);
        }
    }
    Ok(ports)
}

/// The netlist knows a port's width, and only the source how its bits are numbered.
fn port(syntax: &Syntax, name: &str, declared: &Object, top: &Module) -> Result<Port> {
    let mut nets = top.input_nets().chain(top.output_nets());
    let net = nets.find(|(port, _)| port.eq_ignore_ascii_case(name));
    let Some((_, net)) = net.filter(|(_, net)| net.width > 0) else {
        bail!(
            "port `{name}` of `{}` is not a bit, a vector or a number; wrap the entity in one whose ports are",
            top.name
        );
    };
    let mut port = Port::new(&name.replace('.', "_"), declared.direction, net.width);
    let (open, close) = (declared.subtype.start + 1, declared.subtype.end - 1);
    if syntax.key(open) == "("
        && let Some(bounds) = syntax.bounds(open + 1..close)
    {
        let number = |bound| syntax.spell(bound).trim().parse::<i32>().ok();
        let step = (net.width as i32 - 1) * if bounds.is_rising { 1 } else { -1 };
        let from_left = number(bounds.left).map(|left| left.saturating_add(step));
        port.lsb_index = number(bounds.right).or(from_left).unwrap_or(step.max(0));
        port.ascending = bounds.is_rising;
    }
    Ok(port)
}
