(** An instance that meets every hypothesis of Section 5, and a test of the hypothesis on guesses. *)
From Exactstoch Require Export paper.section5.Program paper.section5.Equivalence.

Definition test_guess (I : instance) (g : guess) : bool :=
  qltb 0 (delta_squared g) && qleb (qadd (delta_squared g) (delta_squared g)) 1 && (entry I g 0 =? 0) &&
  forallb (fun '(b, w) => match branch g b w with Some c =>
    (w <? entry I g b) || (entry I g c <=? w) | None => true end)
          (list_prod (block_list g) (levels I)) &&
  forallb (fun i => (heaviest_path I g (holds g i) <=? 1) &&
    forallb (fun w => match estimate g i w with Some p => qltb 0 p && qleb p 1 | None =>
      true end) (levels I)) (configurations g).

Lemma test_guess_sound I g : test_guess I g = true -> is_guess I g.
Proof.
  intros [[[Delta Root%Nat.eqb_eq]%andb_prop Closed]%andb_prop Each]%andb_prop.
  rewrite forallb_forall in Closed, Each.
  split; [to_R; lra|]. split; auto. split.
  - intros b w c Level Entered Branch. destruct (le_lt_dec (length (branches g)) b) as [Beyond|].
    { unfold branch in Branch. rewrite (nth_overflow _ _ Beyond) in Branch. now destruct w. }
    specialize (Closed (b, w)). simpl in Closed.
    rewrite Branch, orb_true_iff, Nat.ltb_lt, Nat.leb_le in Closed.
    destruct Closed; [apply in_prod; auto; apply in_seq|..]; lia.
  - intros i [Once%Nat.leb_le Estimates]%Each%andb_prop. split; auto. rewrite forallb_forall in Estimates.
    intros w p Test%Estimates Critical. rewrite Critical in Test. now to_R.
Qed.

(** Probe a coin that is 0 or 2, and after a 0 probe the constant 1. *)
Definition coin_first : instance := {| variables := [[(0, 1 # 2); (2, 1 # 2)]; [(1, 1)]]%Q; points :=
  [0; 1; 2]%Q |}.
Definition two_blocks : guess :=
  {| branches := [[Some 1%nat; None; None]; [None; None; None]]; entries := [0; 0]%nat; delta_squared :=
    1 # 100;
     quotas := map (fun b => {| blocks := [b]; count := 0; estimates := [] |}) [0; 1]%nat |}.
Definition in_order : assignment := [Some 0; Some 1]%nat.

Lemma coin_first_discretised : is_discretised coin_first.
Proof.
  split; [now left|]. split; [apply Q2R_0|]. split.
  - intros w [|[[= <-]|[[= <-]|[]]]]; [easy|now apply qltb_true..].
  - intros Y [<-|[<-|[]]]; (split; [now apply check_law_sound|]); intros v p Atom;
      repeat destruct Atom as [[= <- <-]|Atom];
      try easy; [exists 0%nat|exists 2%nat|exists 1%nat]; simpl; auto.
Qed.

Example adaptive_example : let g := read_guess coin_first two_blocks 1 in_order in
  is_discretised coin_first /\ is_guess coin_first g /\ describes coin_first g in_order /\
    monotone coin_first g in_order /\
  covers (machines coin_first g) (jobs coin_first g) (1 - delta_squared g / 2) in_order /\
    cdf_equivalent coin_first g in_order.
Proof.
  intros g. pose proof coin_first_discretised as Discretised.
  destruct (Program.adaptive_guess coin_first two_blocks 1%nat in_order) as [Guess Describes]; auto;
    [now apply test_guess_sound|split; auto; intros i [[= <-]|[[= <-]|[]]]; simpl; auto|].
    fold g in Guess, Describes.
  assert (Covers : covers (machines coin_first g) (jobs coin_first g) (1 - delta_squared g / 2) in_order).
  { pose proof (Program.lemma_5_2 _ _ _ Discretised Guess Describes) as [Policy Each]%covers_iff.
    apply covers_iff. split; auto.
    intros i Configuration. destruct (Each i Configuration) as [Room Met]. split; auto. intros w Level.
    specialize (Met w Level).
    destruct (demand_spec _ _ Guess i w Configuration Level) as [? _], Guess as [? _]. nra. }
  do 3 (split; [assumption|]).
  split; [|split; [exact Covers|now apply (Program.corollary_5_3 _ _ _ Discretised Guess Covers)]].
  intros b w [<-|[<-|[]]] _ [|[[= <-]|[[= <-]|[]]]]; try easy; unfold H; simpl; unfold E, point_at; simpl;
    unfold Q2R; simpl; by_cases.
Qed.
