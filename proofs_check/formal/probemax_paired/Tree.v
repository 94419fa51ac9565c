(** The tree of docs/certificates/paired.md, in whole numbers. A variable is a row, with its share in each
    scenario. *)
From Exactstoch Require Export common.Lists common.Balanced common.Waiting.

Fixpoint raised (levels row : list Z) : list Z :=
  match levels, row with u :: us, a :: rest => Z.max u a :: raised us rest | _, _ => levels end.
Fixpoint gain_over (levels row : list Z) : Z :=
  match levels, row with u :: us, a :: rest => if u <? a then a - u + gain_over us rest
    else gain_over us rest | _, _ => 0 end%Z.
Definition z_sum : list Z -> Z := fold_right Z.add 0%Z.

Lemma sum_raised l : forall row, (z_sum (raised l row) = z_sum l + gain_over l row /\ 0 <= gain_over l row)%Z.
Proof.
  induction l as [|u l IH]; intros [|a row]; simpl; try lia. specialize (IH row).
  destruct (Z.ltb_spec u a); lia.
Qed.

Lemma raised_comm l : forall a b, raised (raised l a) b = raised (raised l b) a.
Proof. induction l as [|u l IH]; intros [|x a] [|y b]; simpl; try easy. rewrite IH. f_equal. lia. Qed.

Lemma gain_shrinks l : forall a b, (gain_over (raised l a) b <= gain_over l b)%Z.
Proof.
  induction l as [|u l IH]; intros [|x a] [|y b]; simpl; try lia. specialize (IH a b).
  destruct (Z.ltb_spec u y), (Z.ltb_spec (Z.max u x) y); lia.
Qed.

(** At least the sum of any c of the gains. It is that of the c greatest, but the proof holds for any cut. *)
Definition greatest (c : nat) (gains : list Z) : Z :=
  let cut := Z.max 0 (nth c (sort (fun a b => b <=? a)%Z gains) 0%Z) in
  (Z.of_nat c * cut + z_sum (map (fun g => Z.max (g - cut) 0) gains))%Z.

Lemma greatest_sound (f : nat -> Z) c set free : NoDup set -> incl set free -> (length set <= c)%nat ->
  (z_sum (map f set) <= greatest c (map f free))%Z.
Proof.
  intros Distinct [others All]%(NoDup_completes _ Distinct) Few. unfold greatest. set (cut := Z.max 0 _).
  assert (Sign : (0 <= cut)%Z) by apply Z.le_max_l. clearbody cut. rewrite map_map.
  set (over := fun j => Z.max _ 0).
  replace (z_sum (map over free)) with (z_sum (map over (set ++ others)))
    by (clear - All; induction All; simpl; lia).
  clear - Few Sign. revert c Few. induction set as [|j set IH]; intros c Few;
    cbn [map app z_sum fold_right length] in *; fold z_sum.
  - induction others; simpl; [|unfold over at 1]; lia.
  - destruct c as [|c]; [lia|]. specialize (IH c). unfold over at 1. lia.
Qed.

Inductive paired_step (L : Type) :=
  CloseAt (levels : L) | DropAt (levels : L) (variables : list nat) | BranchOn (variable : nat).
Arguments CloseAt {L}. Arguments DropAt {L}. Arguments BranchOn {L}.

(** The sets of at most [slots] free variables, on top of a [floor] that the taken ones give. *)
Record paired_node := { floor : list Z; free : list nat; slots : nat }.

Section Tree.
(** Any levels are sound, so [shares_of] needs no proof. No set may reach the [limit]. *)
Context {L : Type} (shares_of : L -> list Z) (row : nat -> list Z) (limit : Z).

Definition topped (l : list Z) (set : list nat) : list Z := fold_right (fun j l => raised l (row j)) l set.

Lemma topped_raised l a set : topped (raised l a) set = raised (topped l set) a.
Proof. induction set; simpl; [|rewrite IHset, raised_comm]; reflexivity. Qed.

Lemma topped_perm l set set' : Permutation set set' -> topped l set = topped l set'.
Proof. induction 1; simpl; try congruence. apply raised_comm. Qed.

Lemma topped_at_most l levels set : let u := raised l levels in
  (z_sum (topped l set) <= z_sum u + z_sum (map (fun j => gain_over u (row j)) set))%Z.
Proof.
  intros u. apply Z.le_trans with (z_sum (topped u set));
    [unfold u; rewrite topped_raised; pose proof (sum_raised (topped l set) levels); lia|].
  clearbody u. induction set as [|j set IH]; simpl; [lia|]. rewrite (proj1 (sum_raised _ _)).
  enough (gain_over (topped u set) (row j) <= gain_over u (row j))%Z by lia. clear.
  induction set; simpl; [lia|]. eapply Z.le_trans; [apply gain_shrinks|assumption].
Qed.

Definition without (named : list nat) (n : paired_node) : paired_node :=
  let gone := set_of named in {| floor := floor n; free := filter (fun j => negb (has gone j)) (free n);
    slots := slots n |}.
Definition may_name (named : list nat) (n : paired_node) : bool :=
  (0 <? slots n) && forallb (has (set_of (free n))) named.

Definition parts_left (step : paired_step L) (n : paired_node) : option (list paired_node) :=
  let height levels c :=
    let u := raised (floor n) (shares_of levels) in
    (u, z_sum u + greatest c (map (fun j => gain_over u (row j)) (free n)))%Z in
  match step with
  | CloseAt levels => closed_if (snd (height levels (slots n)) <? limit)%Z
  | DropAt levels named =>
      let (u, others) := height levels (slots n - 1)%nat in
      if may_name named n && forallb (fun j => others + gain_over u (row j) <? limit)%Z named
        then Some [without named n] else None
  | BranchOn j =>
      let rest := without [j] n in
      if may_name [j] n then Some [{| floor := raised (floor n) (row j); free := free rest; slots :=
        slots n - 1 |}; rest] else None
  end.

Definition reaches_limit (n : paired_node) (set : list nat) : Prop :=
  NoDup set /\ incl set (free n) /\ (length set <= slots n)%nat /\ (limit <= z_sum (topped (floor n) set))%Z.

Lemma in_without named n j : In j (free n) -> ~ In j named -> In j (free (without named n)).
Proof.
  intros Free Unnamed. apply filter_In. split; [assumption|]. rewrite <- has_set_of in Unnamed.
  now destruct has.
Qed.

(** A set that holds a named variable is split into it and the others. *)
Lemma with_or_without named n set : reaches_limit n set -> reaches_limit (without named n) set \/
  exists j others, In j named /\ reaches_limit n (j :: others).
Proof.
  intros (Distinct & Among & Few & High). destruct (existsb (has (set_of named)) set) eqn:Named; [right|left].
  - apply existsb_exists in Named as (j & [others Split]%take_out & Named%has_set_of). exists j, others.
    split; [assumption|].
    unfold reaches_limit, incl. rewrite <- (topped_perm _ _ _ Split), <- (Permutation_length Split).
    now setoid_rewrite <- Split.
  - repeat split; auto. intros j Member. apply in_without; [auto|]. rewrite <- has_set_of. intros Has.
    now rewrite (proj2 (existsb_exists _ _)) in Named by eauto.
Qed.

Theorem parts_left_sound : keeps parts_left (fun n => exists set, reaches_limit n set).
Proof.
  intros [levels|levels named|j] n parts; cbn [parts_left snd].
  - apply (closed_if_sound (fun n => exists set, reaches_limit n set)).
    intros Low%Z.ltb_lt (set & Distinct & Among & Few & High).
    pose proof (topped_at_most (floor n) (shares_of levels) set). set (u := raised _ _) in *.
    pose proof (greatest_sound (fun j => gain_over u (row j)) _ _ _ Distinct Among Few). cbv zeta in *. lia.
  - destruct (_ && _) eqn:Test; intros [= <-] [set [|(j & others & Named & Reaches)]%(with_or_without named)];
      [eauto|].
    destruct Reaches as ([_ Distinct]%NoDup_cons_iff & [_ Among]%incl_cons_inv & Few & High).
    apply andb_prop in Test as [_ Low]. eapply forallb_forall, Z.ltb_lt in Low; [|exact Named].
    pose proof (topped_at_most (floor n) (shares_of levels) (j :: others)) as Most.
    set (u := raised (floor n) _) in *.
    pose proof (greatest_sound (fun j => gain_over u (row j)) (slots n - 1) _ _ Distinct Among).
    simpl in Few, Most, High. lia.
  - destruct may_name; intros [= <-] [set [|(? & others & [<-|[]] & Reaches)]%(with_or_without [j])];
      [eauto|].
    destruct Reaches as ([Fresh Distinct]%NoDup_cons_iff & [_ Among]%incl_cons_inv & Few & High).
    left. exists others. repeat split; [assumption| |simpl in *; lia|cbn [floor]; now rewrite topped_raised].
    intros i Member. apply (in_without [j]); [auto|]. now intros [->|].
Qed.

Definition check_tree (scenarios n k : nat) (steps : list (paired_step L)) : bool :=
  leaves_nothing parts_left (fun _ => true) steps [{| floor := repeat 0%Z scenarios; free := seq 0 n; slots :=
    k |}].

Theorem check_tree_sound scenarios n k steps set : check_tree scenarios n k steps = true ->
  is_subset n k set ->
  (z_sum (topped (repeat 0%Z scenarios) set) < limit)%Z.
Proof.
  intros Closed%(leaves_nothing_sound _ _ _ parts_left_sound) (Distinct & Known & Few). apply Z.nle_gt.
  intros High.
  apply Closed. left. exists set. repeat split; auto. rewrite Forall_forall in Known. intros j ?%Known.
  apply in_seq. lia.
Qed.

End Tree.
