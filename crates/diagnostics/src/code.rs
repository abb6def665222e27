//! The kinds of finding. `docs/findings.md` explains each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    NoSync,
    UnsteadySync,
    HTotal,
    VTotal,
    HPulse,
    VPulse,
    HPolarity,
    VPolarity,
    PixelClock,
    Offset,
    Blanking,
    Object,
    Pixel,
    BlankScreen,
    Clocks,
    Stopped,
    PowerUp,
    Input,
    Drivers,
    Synthesis,
    Assertion,
    Undeclared,
    Undriven,
    Width,
    Latch,
    Sensitivity,
    Clocking,
    Signed,
    Range,
    Latency,
    Step,
    Constraint,
    Reset,
    Dac,
    TmdsLink,
    TmdsControl,
    TmdsSymbol,
    TmdsBalance,
    Build,
    Setup,
    Assumed,
    NotChecked,
    NoFix,
}

impl Code {
    /// As reports spell it. Scripts rely on these.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoSync => "no-sync",
            Self::UnsteadySync => "unsteady-sync",
            Self::HTotal => "h-total",
            Self::VTotal => "v-total",
            Self::HPulse => "h-pulse",
            Self::VPulse => "v-pulse",
            Self::HPolarity => "h-polarity",
            Self::VPolarity => "v-polarity",
            Self::PixelClock => "pixel-clock",
            Self::Offset => "offset",
            Self::Blanking => "blanking",
            Self::Object => "object",
            Self::Pixel => "pixel",
            Self::BlankScreen => "blank-screen",
            Self::Clocks => "clocks",
            Self::Stopped => "stopped",
            Self::PowerUp => "power-up",
            Self::Input => "input",
            Self::Drivers => "drivers",
            Self::Synthesis => "synthesis",
            Self::Assertion => "assertion",
            Self::Undeclared => "undeclared",
            Self::Undriven => "undriven",
            Self::Width => "width",
            Self::Latch => "latch",
            Self::Sensitivity => "sensitivity",
            Self::Clocking => "clocking",
            Self::Signed => "signed",
            Self::Range => "range",
            Self::Latency => "latency",
            Self::Step => "step",
            Self::Constraint => "constraint",
            Self::Reset => "reset",
            Self::Dac => "dac",
            Self::TmdsLink => "tmds-link",
            Self::TmdsControl => "tmds-control",
            Self::TmdsSymbol => "tmds-symbol",
            Self::TmdsBalance => "tmds-balance",
            Self::NoFix => "no-fix",
            Self::Build => "build",
            Self::Setup => "setup",
            Self::Assumed => "assumed",
            Self::NotChecked => "not-checked",
        }
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl PartialEq<&str> for Code {
    fn eq(&self, name: &&str) -> bool {
        self.name() == *name
    }
}
