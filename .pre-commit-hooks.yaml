- id: zetashift-lint
  name: zetashift lint
  description: Report syntax errors, type errors and likely bugs in GoogleSQL.
  entry: zetashift lint --staged-dependents
  # A commit that only deletes a file, or changes one that is not SQL, can break the files that read it.
  always_run: true
  language: node
  language_version: system
  files: (?i)\.(sql|sqlx|bq|bqsql|googlesql|ddl)$
  require_serial: true
- id: zetashift-format
  name: zetashift format
  description: Lay GoogleSQL out.
  entry: zetashift format --write
  language: node
  language_version: system
  files: (?i)\.(sql|sqlx|bq|bqsql|googlesql|ddl)$
  require_serial: true
- id: zetashift-migrate
  name: zetashift migrate
  description: Replace deprecated GoogleSQL, and test each change.
  entry: zetashift migrate --write
  language: node
  language_version: system
  files: (?i)\.(sql|sqlx|bq|bqsql|googlesql|ddl)$
  require_serial: true
- id: zetashift-test
  name: zetashift test
  description: Run the SQL tests that depend on what is staged.
  entry: zetashift test --staged
  # A test can depend on a file of any kind, or on one that the commit deletes.
  always_run: true
  pass_filenames: false
  language: node
  language_version: system
