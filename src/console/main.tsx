import "./jitless.ts";
import { render } from "preact";

const root = document.getElementById("app");
if (root) render(<h1>Betterfill</h1>, root);
