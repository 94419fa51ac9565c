(** A demand, counted in whole units. Loads round up, so their sum is whole and the demand may round
    up too. *)
From Exactstoch Require Export common.FixedPoint santa.Node.

(** A positive demand, with the load that a job brings to it and the unit that the proof chose for it. *)
Record goal := { load_of : job -> Q; amount : Q; unit_of : Q }.

Definition in_units (g : goal) (x : Q) : Z := of_Q Up 0 (qdiv x (unit_of g)).
Definition need (g : goal) : Z := in_units g (amount g).

(** A load past the demand counts as the demand. *)
Definition entry (g : goal) (j : job) : Z := Z.max 0 (in_units g (qmin (load_of g j) (amount g))).

Lemma in_units_at_least g (x : Q) : (x / unit_of g <= fixed 0 (in_units g x))%R.
Proof. rewrite <- Q2R_qdiv. apply (of_Q_rounded Up). Qed.

Lemma need_at_most g z : (amount g / unit_of g <= fixed 0 z)%R -> need g <= z.
Proof. rewrite <- Q2R_qdiv. apply of_Q_up_least. Qed.

Theorem need_is_met g jobs : (0 < unit_of g)%R -> (amount g <= sum (fun j => load_of g j) jobs)%R ->
  need g <= zsum (entry g) jobs.
Proof.
  intros Unit%Rinv_0_lt_compat Covered. apply need_at_most.
  enough (H : (0 <= fixed 0 (zsum (entry g) jobs) /\
               Rmin (sum (fun j => load_of g j) jobs) (amount g) / unit_of g
                 <= fixed 0 (zsum (entry g) jobs))%R).
  { now rewrite Rmin_right in H. }
  clear Covered. induction jobs as [|j jobs [Sign IH]]; simpl.
  - pose proof (Rmin_l 0 (amount g)). to_R. nra.
  - pose proof (in_units_at_least g (qmin (load_of g j) (amount g))) as Entry. rewrite Q2R_qmin in Entry.
    unfold entry at 1 3. to_R. set (e := fixed 0 (in_units _ _)) in *. pose proof (Rmax_l 0 e).
    pose proof (Rmax_r 0 e).
    split; [lra|]. revert Entry IH. unfold Rmin. repeat destruct Rle_dec; intros; nra.
Qed.
