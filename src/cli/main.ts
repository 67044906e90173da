#!/usr/bin/env node
import { Command as Program } from "commander";
import { redactUrls } from "../formats/redact.js";
import type { Flags } from "../pipeline/option-kinds.js";
import { avoidV8Fault } from "../pipeline/v8-fault.js";
import { VERSION } from "../pipeline/version.js";
import { COMMANDS, firstSteps } from "./commands.js";
import { perform } from "./perform.js";
import { execute } from "./shell.js";

avoidV8Fault();

const examplesHelp = (lines: string[]): string => `\nExamples:\n  ${lines.join("\n  ")}`;

const program = new Program("landvec")
  .description("Turns a classified satellite image into a clean vector map, with true labels and class areas.")
  .version(VERSION)
  .addHelpText("after", examplesHelp(firstSteps()))
  .configureOutput({ outputError: (message, write) => write(redactUrls(message).replace(/^error:/, "landvec:")) })
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2));

for (const [name, { argument, help, examples, options }] of Object.entries(COMMANDS)) {
  const command = program
    .command(name)
    .description(help)
    .addHelpText("after", examplesHelp(examples.map((example) => `landvec ${example}`)))
    .action(async () => {
      const [inputs, flags] = [command.processedArgs.flat(), command.opts<Flags>()];
      const { collectLessOften, favourShortJob } = await import("./v8-settings.js");
      if (name === "run") collectLessOften();
      if (name === "query") favourShortJob(inputs[0]);
      process.exitCode = await execute((observer) => perform(name, inputs, flags, observer), flags);
    });
  if (argument) command.argument(...argument);
  for (const { flag, help } of Object.values(options)) command.option(flag, help);
}

await program.parseAsync();
