//! Programs signed with Ed25519, by `ed25519-dalek`.
//!
//! A signed file is the program, `QSIG`, the format's version, the engine's number, and the 64 bytes
//! of the signature of all that. It is uploaded and stored like any other program.
//!
//! ```
//! use hal_adapters::monitor::{EngineKind, signature};
//!
//! let secret = [7; 32]; // A real one is random.
//! let mut file = [&b"BK"[..], &[0; signature::TRAILER_LEN]].concat();
//! signature::sign(&secret, EngineKind::Vfd, &mut file).unwrap();
//! assert!(signature::is_signed_by(&signature::public_key(&secret), &file));
//! assert_eq!(signature::split(&file), Some((EngineKind::Vfd, &b"BK"[..])));
//! ```

use ed25519_dalek::{SIGNATURE_LENGTH, Signature, Signer, SigningKey, VerifyingKey};

use super::storage::TRAILER_ALLOWANCE;
use super::{EngineKind, Policy};

/// How much longer a signed file is than its program.
pub const TRAILER_LEN: usize = TAG.len() + 1 + SIGNATURE_LENGTH;
const _: () = assert!(TRAILER_LEN == TRAILER_ALLOWANCE);

/// The magic, and the version of the format.
const TAG: [u8; 5] = *b"QSIG\x01";

/// The public key that belongs to a secret one.
pub fn public_key(secret: &[u8; 32]) -> [u8; 32] {
    SigningKey::from_bytes(secret).verifying_key().to_bytes()
}

/// Fills in the last [`TRAILER_LEN`] bytes of `file`, before which lies the program. It gives `None`
/// if the file is shorter than that.
pub fn sign(secret: &[u8; 32], engine: EngineKind, file: &mut [u8]) -> Option<()> {
    let (message, signature) = file.split_last_chunk_mut()?;
    let [tag @ .., number] = message.last_chunk_mut::<{ TAG.len() + 1 }>()?;
    (*tag, *number) = (TAG, engine as u8);
    *signature = SigningKey::from_bytes(secret).sign(message).to_bytes();
    Some(())
}

/// The engine and the program, if the file ends as a signed one does. It checks no signature.
pub fn split(file: &[u8]) -> Option<(EngineKind, &[u8])> {
    let (program, trailer) = file.split_last_chunk::<TRAILER_LEN>()?;
    Some((EngineKind::from_number(*trailer.strip_prefix(&TAG)?.first()?)?, program))
}

/// Whether the owner of this public key has signed the file.
pub fn is_signed_by(key: &[u8; 32], file: &[u8]) -> bool {
    let Some((message, signature)) = file.split_last_chunk() else { return false };
    let signature = Signature::from_bytes(signature);
    VerifyingKey::from_bytes(key).is_ok_and(|key| key.verify_strict(message, &signature).is_ok())
}

impl Policy {
    /// Runs only programs that the owner of this public key has signed, and allows a host at most
    /// [`Access::UploadsOnly`](super::Access::UploadsOnly).
    ///
    /// The signature is checked at each upload and each reset, within one call of `run`.
    pub const fn with_key(mut self, key: &'static [u8; 32]) -> Self {
        self.signer = Some((verify, key));
        self
    }
}

fn verify(key: &[u8; 32], engine: EngineKind, file: &[u8]) -> Option<usize> {
    let (signed_for, program) = split(file)?;
    (signed_for == engine && is_signed_by(key, file)).then_some(program.len())
}
