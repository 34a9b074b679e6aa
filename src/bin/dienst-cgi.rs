//! The gateway: answers one CGI request and exits.

fn main() {
    dienst::run_gateway();
}
