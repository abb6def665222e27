use super::*;
use itertools::Itertools;

/// The top, the files in use and the disabled ones, and then the macros and the parameters.
fn summary(name: &str, text: &str) -> String {
    let path = Path::new(name);
    let listing = Listing::parse(reader(path).unwrap(), path, text, &Scope::default()).unwrap();
    let names = |files: &[PathBuf]| files.iter().map(|file| file.display()).join(",");
    let (top, defines) = (listing.top.unwrap_or_default(), listing.defines.join(","));
    let (used, disabled) = (names(&listing.used), names(&listing.disabled));
    let pair = |(name, value): &(String, String)| format!("{name}={value}");
    let parameters = listing.parameters.iter().map(pair).join(",");
    [top, used, disabled, defines, parameters].join(" | ")
}

#[test]
fn vivado_leaves_out_what_it_does_not_synthesise() {
    let text = r#"<Project><FileSets>
      <FileSet Name="sources_1" Type="DesignSrcs">
        <File Path="$PSRCDIR/a.v"><FileInfo><Attr Name="UsedIn" Val="synthesis"/><Attr Name="UsedIn" Val="simulation"/></FileInfo></File>
        <File Path="$PPRDIR/../off.v"><FileInfo><Attr Name="UserDisabled" Val="1"/></FileInfo></File>
        <File Path="$PPRDIR/model.v"><FileInfo><Attr Name="UsedIn" Val="simulation"/></FileInfo></File>
        <File Path="$PPRDIR/idle.v"><FileInfo><Attr Name="AutoDisabled" Val="1"/></FileInfo></File>
        <Config><Option Name="TopModule" Val="top"/><Define Name="FAST"/><Generic Name="N" Val="4"/></Config>
      </FileSet>
      <FileSet Name="old" Type="Constrs"><File Path="$PPRDIR/old.xdc"/></FileSet>
      <FileSet Name="new" Type="Constrs"><File Path="$PPRDIR/new.xdc"/></FileSet>
      <FileSet Name="sim_1" Type="SimulationSrcs"><Config><Option Name="TopModule" Val="tb"/></Config></FileSet>
    </FileSets><Runs><Run SrcSet="sources_1" ConstrsSet="new"/></Runs></Project>"#;
    assert_eq!(
        summary("lab.xpr", text),
        "top | lab.srcs/a.v,new.xdc | ../off.v,model.v | FAST | N=4"
    );
}

#[test]
fn quartus_takes_the_last_top_and_no_comment() {
    let text = "set_global_assignment -name TOP_LEVEL_ENTITY old
        set_global_assignment -name TOP_LEVEL_ENTITY new
        #set_global_assignment -name VHDL_FILE off.vhd
        set_global_assignment -name VHDL_FILE \"my files/a.vhd\" -library work
        set_global_assignment -library x -name VERILOG_FILE [file join $::quartus(qip_path) \"pll.v\"]
        set_global_assignment -name EDA_TEST_BENCH_FILE tb.v
        set_global_assignment -name VERILOG_MACRO \"W=3\"
        set_parameter -name N 4";
    assert_eq!(
        summary("lab.qsf", text),
        "new | lab.qsf,my files/a.vhd,pll.v |  | W=3 | N=4"
    );
}

#[test]
fn ise_builds_only_the_implementation_view() {
    let text = r#"<?xml version="1.0" encoding="UTF-8"?><project xmlns="a" xmlns:p="a"><files>
        <file p:name="a.vhd"><association p:name="Implementation"/></file>
        <file p:name="tb.vhd"><association p:name="BehavioralSimulation"/></file></files>
        <property p:name="Implementation Top" p:value="Architecture|top|rtl"/>
        <property p:name="Verilog Macros" p:value="A | B=2"/></project>"#;
    assert_eq!(summary("lab.xise", text), "top | a.vhd | tb.vhd | A,B=2 | ");
}

#[test]
fn gowin_and_tiny_tapeout_list_their_files() {
    let text = r#"<?xml version="1" encoding="UTF-8"?><!DOCTYPE gowin-fpga-project>
        <Project><FileList><File path="src/a.v" enable="1"/><File path="src/b.v" enable="0"/></FileList></Project>"#;
    assert_eq!(summary("lab.gprj", text), " | src/a.v | src/b.v |  | ");
    for files in ["\n    - \"a.v\"\n\n    - b.v", "[a.v, 'b.v']"] {
        let text = format!(
            "project:\n  a: 1\n  a: 2\n  source_files: {files}\n  top_module: \"tt\" # it\npinout:\n  - c"
        );
        assert_eq!(summary("info.yaml", &text), "tt | src/a.v,src/b.v |  |  | ");
    }
}

#[test]
fn diamond_builds_its_default_implementation() {
    let text = r#"<BaliProject default_implementation="b">
      <Implementation title="a"><Options top="old"/><Source name="old.v"/></Implementation>
      <Implementation title="b"><Options top="top"/><Source name="a.v"><Options/></Source>
        <Source name="off.v" excluded="TRUE"/><Source name="tb.v" syn_sim="SimOnly"/></Implementation>
    </BaliProject>"#;
    assert_eq!(summary("p.ldf", text), "top | a.v | off.v,tb.v |  | ");
}
