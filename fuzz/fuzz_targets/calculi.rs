//! Parses a term and takes some steps. The first byte chooses the system.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let systems = cau_calculi::systems();
    if let Some((choice, text)) = input.split_first()
        && let Ok(text) = str::from_utf8(text)
        && let Ok(mut steps) = cau_calculi::steps(
            systems[usize::from(*choice) % systems.len()].name(),
            text,
            12,
        )
    {
        steps
            .by_ref()
            .flatten()
            .for_each(|step| assert!(!step.rule().is_empty()));
        steps.summary();
    }
});
