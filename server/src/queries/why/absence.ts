/** Says what keeps a package out of an image: what bars or removes it, and what would bring it in. */
import { posix } from "node:path";
import { historyOf, type Idle } from "../../analysis/history";
import { wordOrigins } from "../../analysis/word-origins";
import type { Datastore } from "../../datastore/datastore";
import { display, lineOf } from "../../datastore/model";
import { relationKey, type Summary } from "../../graph/summary";
import type { Reason } from "./answer";
import { FEATURE, names, optionField, testAround, type Lines } from "./lines";
import { labelOf, type Needs, type Node } from "./needs";

/** The lists by which people fill an image. One that the image never reads would not show in its RDEPENDS. */
const IMAGE_LISTS = ["IMAGE_INSTALL", "CORE_IMAGE_EXTRA_INSTALL"];

export class Absence {
  constructor(
    private readonly needs: Needs,
    private readonly lines: Lines,
    private readonly name: string,
    private readonly isGoal: (node: Node) => boolean,
  ) {}

  /** The most telling first. */
  reasons(installed: readonly Node[]): Reason[] {
    const lists = installed.flatMap((node) => this.listsOf(node));
    const all = [
      ...this.barred(),
      ...lists.flatMap(([node, store, key]) => this.removed(node, store, key)),
      ...this.passedOver(installed),
      ...lists.flatMap(([node, store, key]) => [...this.idle(node, store, key), ...this.options(node, store, key)]),
      ...this.features(),
    ];
    const same = (a: Reason, b: Reason): boolean => a.file === b.file && a.line === b.line;
    return all.filter((reason, index) => all.findIndex((other) => same(reason, other)) === index);
  }

  private listsOf(node: Node): [Node, Datastore, string][] {
    const store = this.lines.storeOf(node.recipe);
    const keys = ["RDEPENDS", "RRECOMMENDS"].map((variable) => relationKey(variable, node.package ?? ""));
    return [...(node.package === undefined ? IMAGE_LISTS : []), ...keys].map((key) => [node, store, key]);
  }

  private barred(): Reason[] {
    const { needs, lines } = this;
    const unbarred = needs.installed(true);
    return unbarred.waysInto(unbarred.nodes().filter(this.isGoal)).flatMap((way) => {
      const edge = way.find((step) => needs.barOf(step));
      const [variable, word] = (edge && needs.barOf(edge)) ?? [];
      if (!edge || variable === undefined || word === undefined) return [];
      const verb = edge.key.startsWith("RRECOMMENDS") ? "recommends" : "asks for";
      const message = `${labelOf(edge.from)} ${verb} ${this.bringing(edge.name)}, but ${variable} keeps that out.`;
      return { message, ...lines.ofWord(lines.storeOf(needs.target), variable, word) };
    });
  }

  private removed(node: Node, store: Datastore, key: string): Reason[] {
    return wordOrigins(store, key)
      .removed.filter(({ word }) => this.brings(word))
      .map(({ word, by }) => ({
        message: `${by.key} takes ${this.bringing(word, ",")} out of ${labelOf(node)}.`,
        ...this.lines.at(by, word),
      }));
  }

  /** Where an installed package asks for a name that the wanted one provides too. */
  private passedOver(installed: readonly Node[]): Reason[] {
    const { needs, lines } = this;
    const { providers } = needs.selection;
    const isRival = (recipe: Summary, name: string): boolean =>
      recipe.relations.some(
        ([variable, owner, aliases]) =>
          variable === "RPROVIDES" && aliases.includes(name) && this.isGoal({ recipe, package: owner || recipe.name }),
      );
    return installed
      .flatMap((node) => needs.atRuntime(node))
      .filter(({ name }) => providers.catalogue.offering("runtime", name).some((recipe) => isRival(recipe, name)))
      .map((edge) => {
        const [variable] = providers.choose("runtime", edge.name).decidedBy;
        const { file, line } = variable
          ? lines.ofWord(providers.configuration, variable, edge.to.recipe.name)
          : lines.link(edge);
        const choice = `${variable ? `${variable} chooses` : "BitBake chooses"} ${labelOf(edge.to)}`;
        return {
          message: `${this.name} provides ${edge.name}, which ${labelOf(edge.from)} needs, but ${choice}.`,
          file,
          line,
        };
      });
  }

  /** The lines that name it without effect. */
  private idle(node: Node, store: Datastore, key: string): Reason[] {
    const { name } = this;
    const present = store.words(key).includes(name);
    const own = store.text("PN");
    return historyOf(store, key).flatMap(({ operation, idle }) => {
      const text = display(operation.text).replace(/\$\{B?PN\}/g, own);
      if (!names(text, name) || operation.origin.run || /[:_]remove\b/.test(operation.key)) return [];
      const [variable, words] = testAround(text, name) ?? [];
      const unread = present && IMAGE_LISTS.includes(key) && !store.words("RDEPENDS").includes(name);
      const cause = idle
        ? idleText(idle)
        : unread
          ? `${labelOf(node)} does not install what ${key} holds`
          : !present && variable !== undefined && `that depends on ${words?.join(" ")} in ${variable}`;
      if (!cause || (unread && !idle && wordOrigins(store, "RDEPENDS").removed.some(({ word }) => word === name)))
        return [];
      return {
        message: `${operation.key} names it for ${labelOf(node)}, but ${cause}.`,
        ...this.lines.at(operation, name),
      };
    });
  }

  private options(node: Node, store: Datastore, key: string): Reason[] {
    const keys = key.startsWith("RDEPENDS:") ? [key, "DEPENDS"] : [key];
    const on = store.words("PACKAGECONFIG");
    return store
      .flagNames("PACKAGECONFIG")
      .filter(
        (option) => !on.includes(option) && keys.some((one) => optionField(store, option, one).includes(this.name)),
      )
      .map((option) => ({
        message: `The option ${option} of ${node.recipe.name} asks for it, and is not in its PACKAGECONFIG.`,
        ...this.lines.ofFlag(store, "PACKAGECONFIG", option, this.name),
      }));
  }

  private features(): Reason[] {
    const store = this.lines.storeOf(this.needs.target);
    const { removed } = wordOrigins(store, "IMAGE_FEATURES");
    return store
      .keys()
      .filter((key) => key.startsWith(FEATURE) && !key.includes(":"))
      .flatMap((key) => {
        const feature = key.slice(FEATURE.length);
        const word = store.words("IMAGE_FEATURES").includes(feature)
          ? undefined
          : store.words(key).find((one) => this.brings(one));
        if (word === undefined) return [];
        const removal = removed.find((origin) => origin.word === feature)?.by;
        const state = removal ? `${removal.key} takes it out` : "IMAGE_FEATURES does not have it";
        const line = removal ? this.lines.at(removal, feature) : this.lines.ofWord(store, key, word);
        return { message: `The feature ${feature} would install ${this.bringing(word)}, but ${state}.`, ...line };
      });
  }

  private brings(word: string): boolean {
    return word === this.name || this.needs.closureOf(word).some(this.isGoal);
  }

  private bringing(word: string, after = ""): string {
    return word === this.name ? word : `${word}, which brings ${this.name}${after}`;
  }
}

function idleText(idle: Idle): string {
  if (idle.why === "inactive") return `the override ${idle.overrides.join(":")} is not active`;
  if (idle.why === "overridden") return `${idle.key} takes its place`;
  const place = idle.why === "unused" ? undefined : idle.by.origin.place;
  return place ? `${posix.basename(place.file)}:${lineOf(place)} sets the variable instead` : "it has no effect";
}
