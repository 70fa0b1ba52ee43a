// Opens the window and starts listening to the node.

import "@fontsource-variable/inter";
import "./theme/tokens.css";
import "./theme/base.css";

import { mount } from "svelte";
import App from "./App.svelte";
import { imports } from "./files/imports.svelte";
import { noteRefusal } from "./frame/refusals";
import { node } from "./state/node.svelte";

addEventListener("securitypolicyviolation", noteRefusal);
mount(App, { target: document.body });
void node.run();
void imports.run();
