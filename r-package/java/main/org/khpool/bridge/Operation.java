package org.khpool.bridge;

/** Something that R can ask of the engine. It must read every argument that R sends for it. */
@FunctionalInterface
interface Operation {
  Reply run(Request request);
}
