// The documents that GraphiQL opens with. A tab's title is its operation's name.

/** These only read. `TABLE` stands for a table's name, as a string. */
export const READING_TABS: readonly string[] = [
  `# Press the play button, then try the next tabs.
query Rows {
  view(table: TABLE) {
    count
    rows(limit: 10) {
      rowId
      columns
    }
  }
}
`,
  `# This answers again whenever the result changes.
subscription LiveRows {
  view(table: TABLE) {
    count
    rows(limit: 10) {
      rowId
      columns
    }
  }
}
`,
];

/** These write to the table "default", so they are shown only while there is none. */
export const WRITING_TABS: readonly string[] = [
  `# This makes a table of examples, named "default".
# Press the play button, then try the next tabs.
mutation AddRows {
  ada: addRow(
    rowId: "1"
    columns: { name: "Ada", team: "red", score: 36 }
  ) { version }
  bo: addRow(
    rowId: "2"
    columns: { name: "Bo", team: "blue", score: 52 }
  ) { version }
  cy: addRow(
    rowId: "3"
    columns: { name: "Cy", team: "red", score: 41 }
  ) { version }
}
`,
  `mutation SortBy {
  sortBy(column: "score", ascending: false) {
    rows {
      line
    }
  }
}
`,
  `mutation FilterWhere {
  filterWhere(column: "team", value: "red") {
    count
    rows {
      line
    }
  }
}
`,
  `query GetView {
  getView
}
`,
  `mutation ClearFilters {
  clearFilters {
    count
  }
}
`,
  `# Start this, then run the mutations
# in a second browser window.
subscription Watch {
  view {
    count
    rows(limit: 10) {
      line
    }
  }
}
`,
];

export const TABLES_TAB: string = `query Tables {
  tables {
    name
    count
    columns {
      name
      type
    }
  }
}
`;
