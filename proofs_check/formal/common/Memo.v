(** [memo f] is f. The extracted program keeps its results in a table: see Extraction.v. *)
Definition memo {A B} (f : A -> B) : A -> B := f.
