//! `quartet pe0003`.
