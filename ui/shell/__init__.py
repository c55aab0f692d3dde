"""What stands around every page: navigation, sign-in, drafts, links and the study's menu."""
