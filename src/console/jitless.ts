import { config } from "zod";

// The content security policy forbids eval, which zod would try as each schema is made.
config({ jitless: true });
