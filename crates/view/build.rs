//! `include_dir!` does not tell Cargo to notice a changed file of the page.

fn main() {
    println!("cargo::rerun-if-changed=page");
}
