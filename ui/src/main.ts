// Draws the page and starts listening to the node.

import "@fontsource-variable/inter";
import "./theme/tokens.css";
import "./theme/base.css";

import { mount } from "svelte";
import App from "./App.svelte";
import { followLinks } from "./browser/links";
import { imports } from "./files/imports.svelte";
import { noteRefusal } from "./frame/refusals";
import { IN_BROWSER } from "./node/platform";
import { node } from "./state/node.svelte";

addEventListener("securitypolicyviolation", noteRefusal);
mount(App, { target: document.body });
if (IN_BROWSER) followLinks();
void node.run();
void imports.run();
