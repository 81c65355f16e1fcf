fn main() {
    cbs_codegen::Build::new().path("hostile.cbs").path("language.cbs").compile();
}
