//! Names of constructors and fields.

/// FNV-1a. Generated code passes a name to the runtime as this number, since a string cannot be a
/// const parameter.
pub const fn name_hash(name: &str) -> u64 {
    let (bytes, mut hash, mut at): (&[u8], u64, usize) =
        (name.as_bytes(), 0xCBF2_9CE4_8422_2325, 0);
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as u64).wrapping_mul(0x100_0000_01B3);
        at += 1;
    }
    hash
}
