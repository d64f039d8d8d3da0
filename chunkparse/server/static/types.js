// The shapes of what the server sends. Only the type checker reads this file.

/**
 * @typedef {object} Status
 * @property {string} model
 * @property {string} sample A sentence in the model's language, or nothing.
 * @property {boolean} ready
 * @property {number | null} progress It is null when no file is waiting.
 * @property {string} edition It changes when trees go, and when the server restarts.
 * @property {string} version It also changes when trees come.
 * @property {[string, number][]} files Each document's name and its number of sentences.
 * @property {AddedFile[]} added
 * @property {Note[]} notes The newest is first.
 * @property {TreebankStatus | null} treebank The file that is being edited.
 */

/**
 * @typedef {object} AddedFile
 * @property {number} number
 * @property {string} name
 * @property {"waiting" | "reading" | "read" | "failed"} state
 * @property {string} fault
 * @property {boolean} isDropped
 * @property {[string, number][]} documents
 * @property {Table[]} tables
 */

/**
 * @typedef {object} Table
 * @property {string} file
 * @property {string[]} headings
 * @property {number | null} text The position of the text's column, if that is known.
 * @property {number[]} kept
 * @property {boolean} isChosen Whether the user has chosen its columns.
 */

/** @typedef {{ number: number, text: string, isFault: boolean }} Note */

/**
 * @typedef {object} DrawnTree
 * @property {string} id
 * @property {string} html
 * @property {[string, string][]} meanings Its labels and tags, spelt out.
 */

/** @typedef {{ trees: DrawnTree[], start: number, total: number, page: number }} TreePage */

/**
 * @typedef {object} ConcordanceLine
 * @property {string} id The sentence's.
 * @property {number} match Which of the sentence's matches it is.
 * @property {string} file
 * @property {string} place Where in the file.
 * @property {string} before
 * @property {string} text
 * @property {string} after
 * @property {string[]} details
 */

/**
 * @typedef {object} SearchResult
 * @property {ConcordanceLine[]} rows
 * @property {string[]} detailColumns
 * @property {number} first The position of the first line among all that are listed.
 * @property {number} page
 * @property {number} listed How many matches there are to list: all, or those of the sample.
 * @property {number} total
 * @property {number} files
 * @property {boolean} isDone
 * @property {boolean} hasEmptyElements Whether any tree of the corpus has.
 * @property {[string, string][]} groupings What one can count by, and the words for it.
 * @property {{ columns: string[], rows: string[][], total: number }} counts
 * @property {{ text: string, pattern: string | null } | null} hint
 */

/** @typedef {{ name: string, meaning: string, kind: "place" | "count" | "index" }} Column */

/**
 * @typedef {object} MeasuredRow
 * @property {string[]} cells
 * @property {number | null} plotted
 * @property {Record<string, string>} place What finds the row's sentences in a search.
 */

/**
 * @typedef {object} Measures
 * @property {Column[]} columns
 * @property {MeasuredRow[]} rows
 * @property {number} total
 * @property {string} by
 * @property {string} warning
 */

/**
 * @typedef {object} TreebankStatus
 * @property {string} file
 * @property {string} place What tells it from other treebanks of that name.
 * @property {number} trees
 * @property {string} version
 * @property {boolean} hasChangedOnDisk
 * @property {boolean} hasText Whether there is any text to offer beside it.
 */

/**
 * @typedef {object} Bracket
 * @property {string} label
 * @property {number} start
 * @property {number} end
 * @property {number | null} confidence
 * @property {boolean} fixed
 */

/**
 * @typedef {object} DraftTree
 * @property {string[]} tokens
 * @property {string[]} tags
 * @property {boolean[]} spaces
 * @property {Bracket[]} brackets Outer before inner, and left before right.
 * @property {number[]} fixed_tags
 */

/**
 * A sentence as it is being mended. After a split it has several trees.
 *
 * @typedef {object} Draft
 * @property {DraftTree[]} trees
 * @property {{ title: string, keys: string[], sentences: string[], first: number | null }} origin
 */

/**
 * @typedef {object} DrawnDraft
 * @property {Draft} draft
 * @property {{ svg: string, text: string, meanings: [string, string][] }[]} drawings
 * @property {string} before The sentence before it, if there is one.
 * @property {string} after
 * @property {boolean} canReparse Whether the model can parse round given brackets.
 * @property {boolean} isParse Whether the draft began as the parser's work.
 */

/**
 * Some words of one of a draft's trees, and perhaps one of the brackets round just those.
 *
 * @typedef {object} Selection
 * @property {number} tree
 * @property {number} start
 * @property {number} end
 * @property {number | null} bracket
 * @property {boolean} [growsLeft] Whether Shift and an arrow move its start, and not its end.
 */

/** @typedef {{ drawn: DrawnDraft, differences: string, svg: string }} Reading */

/**
 * @typedef {object} Doubt
 * @property {string} text
 * @property {number} start
 * @property {number} end
 * @property {Command} suggestion
 * @property {string[]} examples
 */

/**
 * @typedef {object} QueueEntry
 * @property {string} key
 * @property {string} text
 * @property {string} reason
 * @property {Record<string, string | number>} open What asks the server for its draft.
 * @property {Doubt[]} doubts
 */

/** @typedef {{ entries: QueueEntry[], total: number, waitingFor: string }} Queue */

/** @typedef {{ name: string } & Record<string, unknown>} Command */

export {};
