(** All that an exported file imports. *)
From HydLa Require Export Notations Arithmetic Parting Statements.
